import { css, html } from "lit";
import { customElement, property } from "lit/decorators.js";
import type { LiveSample, Text, ThreadView } from "../engine/types.js";
import { text } from "../text.js";
import { terms } from "./terms.js";
import { controls } from "./theme.js";
import { View } from "./view.js";

type Thread = ThreadView | LiveSample["threads"][number];

const messages = {
  request: (name: string) => text(`${name} flag`, `${name} 标志`),
  suspendCount: (count: number) => text(`count ${count}`, `计数 ${count}`),
  operations: (count: string) => text(`${count} operations`, `${count} 次操作`),
};

function detailsOf(thread: Thread): Text[] {
  if ("operations" in thread) {
    return thread.operations ? [messages.operations(thread.operations.toLocaleString("en"))] : [];
  }
  const count = thread.suspendCount ? [messages.suspendCount(thread.suspendCount)] : [];
  return [...thread.requests.map(messages.request), ...count];
}

/** Each thread's state, by ART's name for it. */
@customElement("hg-threads")
export class ThreadsView extends View {
  static override styles = [
    controls,
    css`
      :host {
        display: block;
        font-size: 12px;
      }
      ul {
        margin: 2px 0 0;
        padding: 0;
        list-style: none;
      }
      li {
        display: flex;
        gap: 6px;
        align-items: center;
        white-space: nowrap;
        padding: 1px 0;
      }
      .name,
      .note {
        overflow: hidden;
        text-overflow: ellipsis;
      }
      .note {
        flex: 1;
        font-size: 11px;
        text-align: right;
      }
      .tag {
        color: var(--hg-muted);
      }
      .tag.Runnable {
        color: var(--hg-root);
      }
      .tag.Suspended {
        color: var(--hg-danger);
      }
    `,
  ];

  @property({ attribute: false }) threads: Thread[] = [];

  protected override render() {
    return html`<h3>${this.say(terms.threads)}</h3>
      <ul>
        ${this.threads.map(
          (thread) => html`<li>
            <span class="name">${thread.name}</span>
            <span class="note">${detailsOf(thread).map(this.say).join(", ")}</span>
            <span class="tag ${thread.state}">${thread.state}</span>
          </li>`,
        )}
      </ul>`;
  }
}
