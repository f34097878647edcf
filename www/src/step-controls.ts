import type { Say } from "heapglass/playground";
import { icon, type Outline, onePress, terms } from "heapglass/playground";
import { html } from "lit";
import { messages } from "./messages.js";

/** The fork and the cycles, each with what it does, or why it cannot be done now. */
export function ordersFor({ types, forked }: Outline) {
  return (["fork", "sticky", "partial", "full"] as const).map((name) => {
    const possible = name === "fork" ? !forked : types.includes(name);
    const obstacle = name === "fork" ? messages.forked : messages.lacksCycle;
    return {
      name,
      possible,
      statement: name === "fork" ? name : `gc ${name}`,
      help: possible ? messages.cycleHelp[name] : obstacle,
    };
  });
}

/** One button is the obvious next move: Play while steps remain, and `atEnd` Full. */
export function orderButtons(
  { outline, atEnd, say }: { outline: Outline; atEnd: boolean; say: Say },
  collect: (statement: string) => void,
) {
  return html`<div class="orders" role="group" aria-label=${say(messages.collect)}>
    ${ordersFor(outline).map(
      ({ name, possible, statement, help }) => html`<button
        class="${name} ${name === "full" && atEnd ? "primary" : ""}" title=${say(help)}
          aria-disabled=${!possible}
        @click=${onePress(() => possible && collect(statement))}
      >${name === "fork" ? icon("fork") : ""}${say(terms.cycle[name])}</button>`,
    )}
  </div>`;
}
