import { bytes, type DumpClass, onChoice, type Text } from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { count, messages, sentences } from "./messages.js";
import { className, DumpPanel } from "./parts.js";

/** A search looks at every object, so it waits for a pause in the typing. */
const TYPING_MS = 150;

type Column = "objects" | "bytes" | "retained_bytes";

/** The biggest retainers, the class histogram, and search. */
@customElement("dump-lists")
export class DumpLists extends DumpPanel {
  @state() private order: Column = "retained_bytes";
  @state() private typed = "";
  private typing?: ReturnType<typeof setTimeout>;

  private search(query: string, delay = 0, view = this.dump.view): void {
    this.typed = query;
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.dump.browse({ query, view }), delay);
  }

  private share(value = 0) {
    const percent = (100 * value) / Math.max(1, this.dump.summary.strongly_reachable.bytes);
    return html`<td class="share" style="--share: ${percent.toFixed(1)}%">${bytes(value)}</td>`;
  }

  private renderHiddenMatches() {
    const { dump } = this;
    if (!dump.query.trim() || !dump.foundInOtherHeaps) return null;
    const sentence = sentences.hiddenByHeap(messages.heaps[dump.heap], dump.foundInOtherHeaps);
    return html`<p class="note dump-hidden">${this.say(sentence)}
      <button class="quiet" @click=${() => dump.browse({ heap: "" })}
        >${this.say(messages.searchAllHeaps)}</button></p>`;
  }

  private renderObjects() {
    const { objects } = this.dump;
    const hidden = this.renderHiddenMatches();
    if (!objects.total) return hidden ?? html`<p class="note">${this.say(messages.nothing)}</p>`;
    return html`${hidden}<table>
        <thead><tr>
          <th>${this.say(messages.object)}</th>
          <th>${this.say(messages.shallow)}</th>
          <th aria-sort="descending">${this.say(messages.retained)}</th>
        </tr></thead>
        <tbody>${objects.items.map(
          (row) => html`<tr>
            <td>${this.objectLink(row)}</td><td>${bytes(row.bytes)}</td>${this.share(row.retained.bytes)}
          </tr>`,
        )}</tbody>
      </table>
      ${this.moreButton(objects, () => this.dump.listMore())}`;
  }

  private renderClasses() {
    const { dump, order } = this;
    const sorted = [...dump.classes].sort((a, b) => (b[order] ?? 0) - (a[order] ?? 0));
    const shown = { total: sorted.length, items: sorted.slice(0, dump.rows) };
    const head = (column: Column, name: Text) =>
      html`<th aria-sort=${column === order ? "descending" : nothing}>
        <button @click=${() => {
          this.order = column;
        }}>${this.say(name)}</button></th>`;
    const showObjects = ({ class: name }: DumpClass) => {
      this.search(name);
      this.querySelector("input")?.focus();
    };
    return html`<table>
        <thead><tr>
          <th>${this.say(messages.class)}</th>${head("objects", messages.objects)}
          ${head("bytes", messages.shallow)}${head("retained_bytes", messages.retained)}
        </tr></thead>
        <tbody>${shown.items.map(
          (row) => html`<tr>
            <td><button class="dump-link" @click=${() => showObjects(row)}>${className(row.class)}</button></td>
            <td>${count(row.objects)}</td><td>${bytes(row.bytes)}</td>${this.share(row.retained_bytes)}
          </tr>`,
        )}</tbody>
      </table>
      ${this.moreButton(shown, () => dump.listMore())}`;
  }

  private renderHeaps() {
    const { dump } = this;
    // The chosen one stays, even if a cycle has emptied it.
    const heaps = (["", "app", "zygote", "image"] as const).filter(
      (heap) => !heap || heap === dump.heap || dump.summary.heaps[heap],
    );
    if (heaps.length < 3 && !dump.heap) return nothing;
    const choose = (menu: HTMLSelectElement) =>
      dump.browse({ heap: heaps[menu.selectedIndex] ?? "" });
    return html`<select aria-label=${this.say(messages.heap)} ${onChoice(choose)}>
      ${heaps.map(
        (heap) =>
          html`<option value=${heap} .selected=${live(heap === dump.heap)}>${this.say(messages.heaps[heap])}</option>`,
      )}
    </select>`;
  }

  protected override render() {
    const { dump } = this;
    const isSearching = dump.query.trim() !== "";
    const type = ({ target }: { target: HTMLInputElement }) => this.search(target.value, TYPING_MS);
    return html`<h2 class="unseen">${this.say(messages.lists)}</h2>
      <div class="dump-controls">
        <div class="switch">
          ${(["retainers", "classes"] as const).map(
            (view) => html`<button aria-pressed=${view === dump.view && !isSearching}
              @click=${() => this.search("", 0, view)}>${this.say(messages[view])}</button>`,
          )}
        </div>
        ${this.renderHeaps()}
        <input type="search" spellcheck="false" placeholder=${this.say(messages.search)}
          aria-label=${this.say(messages.search)} .value=${live(this.typed)} @input=${type} />
      </div>
      <div class="dump-scroll">
        ${isSearching || dump.view === "retainers" ? this.renderObjects() : this.renderClasses()}
      </div>
      <p class="note foot">${this.say(messages.retainedHelp)}</p>`;
  }
}
