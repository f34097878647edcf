import {
  bytes,
  type DumpCut,
  type DumpListing,
  type DumpObject,
  type DumpPath,
  type DumpStrength,
  icon,
  onePress,
  type Text,
  terms,
  text,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { count, messages, ROOT_NAMES, sentences, tally } from "./messages.js";
import { DumpPanel, objectName } from "./parts.js";

/** One object: what holds it, and what it holds. */
@customElement("dump-object")
export class DumpObjectPanel extends DumpPanel {
  /** For when the control that had the focus has gone with the object or reference that it stood for. */
  focusTitle(): void {
    this.querySelector("h2")?.focus({ preventScroll: true });
  }

  protected override async choose(id: string): Promise<void> {
    await super.choose(id);
    this.focusTitle();
  }

  private async cut(cut: DumpCut): Promise<void> {
    await this.dump.cut(cut);
    this.focusTitle();
  }

  private cutButton(cut: DumpCut, what: string) {
    return html`<button class="quiet cut" aria-label="${this.say(messages.cut)} ${what}"
      aria-disabled=${this.dump.isChanging} @click=${onePress(() => this.cut(cut))}>${this.say(messages.cut)}</button>`;
  }

  private field(field: string, strength: DumpStrength | null) {
    const kind =
      strength && strength !== "strong" && strength !== "class" && messages.strengths[strength];
    return html`<span class="field"><code title=${field}>${field}</code>
      ${kind ? html`<span class="tag">${this.say(kind)}</span>` : nothing}</span>`;
  }

  private cutField(holder: string, field: string, strength: DumpStrength | null) {
    return strength && strength !== "class"
      ? this.cutButton({ kind: "reference", holder, field }, field)
      : nothing;
  }

  private renderPath({ roots, start, steps }: DumpPath) {
    const names = roots.map(({ kind, thread }) => {
      const name = ROOT_NAMES[kind] ?? text(kind, kind);
      return this.say(thread === null ? name : sentences.ofThread(name, thread));
    });
    const held = names.join(" · ");
    const gap = (number: number, index: number) => {
      const total = number - 1 - (steps[index - 1]?.number ?? 0);
      return this.moreButton({ total, items: [] }, () => this.dump.showMore());
    };
    return html`<h3>${this.say(messages.path)}</h3>
      <ol class="dump-path">
        <li>
          <div class="edge root">${icon("anchor")}<span>${held || this.say(messages.imageRoot)}</span>
            ${held ? this.cutButton({ kind: "root", object: start.id }, held) : nothing}</div>
          ${this.objectLink(start)}
        </li>
        ${steps.map(
          ({ number, holder, field, strength, object }, index) => html`<li>
            ${gap(number, index)}
            <div class="edge">${icon("arrow")}${this.field(field, strength)}${this.cutField(holder, field, strength)}</div>
            ${this.objectLink(object)}
          </li>`,
        )}
      </ol>`;
  }

  private section<Item>(title: Text, listing: DumpListing<Item>, row: (item: Item) => unknown) {
    if (!listing.total) return nothing;
    return html`<details open>
      <summary><h3>${this.say(title)} · ${count(listing.total)}</h3></summary>
      <ul class="dump-rows">${listing.items.map((item) => html`<li>${row(item)}</li>`)}</ul>
      ${this.moreButton(listing, () => this.dump.showMore())}
    </details>`;
  }

  private renderFacts(object: DumpObject) {
    const { id, state, space, heap, dominator } = object;
    const fact = (name: Text, value: unknown) => html`<dt>${this.say(name)}</dt><dd>${value}</dd>`;
    return html`<p class="dump-tags">
        <code>${id}</code>
        <span class="tag" data-state=${state}>${this.say(messages.states[state])}</span>
        <span class="tag">${this.say(space ? terms.space[space] : messages.heaps[heap])}</span>
        ${
          state === "reachable" && heap !== "image"
            ? html`<button class="quiet cut" title=${this.say(messages.cutOffHelp)}
                aria-disabled=${this.dump.isChanging}
                @click=${onePress(() => this.cut({ kind: "object", object: id }))}>${this.say(messages.cutOff)}</button>`
            : nothing
        }
      </p>
      ${object.text === null ? nothing : html`<p class="dump-text"><q><bdi>${object.text}</bdi></q></p>`}
      <dl>
        ${fact(messages.shallow, bytes(object.bytes))}
        ${state === "reachable" ? fact(messages.retained, this.say(tally(object.retained))) : nothing}
        ${dominator ? fact(messages.dominator, this.objectLink(dominator)) : nothing}
      </dl>`;
  }

  private renderObject(object: DumpObject) {
    const verdict = messages.verdicts[object.state];
    return html`<div class="dump-scroll" tabindex="0" role="group" aria-labelledby="dump-object-title">
      ${this.renderFacts(object)}
      ${verdict ? html`<p class="note dump-verdict">${this.say(verdict)}</p>` : nothing}
      ${object.path ? this.renderPath(object.path) : nothing}
      ${this.section(
        messages.fields,
        object.fields,
        ({ field, strength, value, object: target }) => html`${this.field(field, strength)}
          ${target ? this.objectLink(target) : html`<code class="value">${value}</code>`}
          ${this.cutField(object.id, field, strength)}`,
      )}
      ${this.section(
        messages.dominates,
        object.dominates,
        (row) =>
          html`${this.objectLink(row)}<span class="amount">${bytes(row.retained.bytes)}</span>`,
      )}
      ${this.section(
        messages.referrers,
        object.referrers,
        ({ field, strength, object: holder }) => html`${this.objectLink(holder)}
          ${this.field(field, strength)}${this.cutField(holder.id, field, strength)}`,
      )}
    </div>`;
  }

  protected override render() {
    const { object, trail } = this.dump;
    return html`<div class="dump-controls">
        <h2 id="dump-object-title" tabindex="-1"
          >${object ? objectName(object) : this.say(messages.choose)}</h2>
        <button class="quiet" aria-disabled=${!trail.length} @click=${() => this.dump.back()}
          >${icon("back")}${this.say(messages.back)}</button>
      </div>
      ${object ? keyed(object.id, this.renderObject(object)) : nothing}`;
  }
}
