import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import type { FieldView, Frame, ObjectView, Text } from "../engine/types.js";
import { bytes, hex } from "./format.js";
import { icon } from "./icons.js";
import { AskingView } from "./memory/inquiry.js";
import "./memory/freeing.js";
import "./memory/object-words.js";
import "./memory/survival.js";
import { text } from "../text.js";
import { onChoice } from "./on-choice.js";
import { onePress } from "./one-press.js";
import { spaceOf } from "./spaces.js";
import { terms, traitsOf } from "./terms.js";
import { controls } from "./theme.js";

const messages = {
  close: text("Close the inspector", "关闭对象详情"),
  root: text("Give it a root", "添加根"),
  unroot: text("Drop its root", "移除根"),
  delete: text("Delete", "删除"),
  deleteHelp: text(
    "Takes away every root and reference that leads to it",
    "移除所有指向它的根和引用",
  ),
  address: text("Address", "地址"),
  bits: text("Live, mark bit", "存活位、标记位"),
  card: text("Card", "所在的卡"),
  lockWord: text("Lock word", "锁字"),
  references: text("References", "引用字段"),
  raw: text("Raw words", "原始内存"),
};

/** One object down to its words. Its menus link and unlink without a mouse. */
@customElement("hg-inspector")
export class InspectorView extends AskingView {
  static override styles = [
    controls,
    css`
      :host {
        display: block;
        padding: 0 12px 12px;
        font-size: 12px;
      }
      .bar {
        margin-right: -6px;
        padding: 0;
      }
      .bar h2 {
        overflow: hidden;
        font-size: 15px;
        text-overflow: ellipsis;
      }
      h2 span {
        font-weight: 400;
      }
      h3 {
        margin: 10px 0 4px;
      }
      .traits {
        display: flex;
        flex-wrap: wrap;
        gap: 4px;
        align-items: center;
      }
      .actions {
        display: flex;
        gap: 6px;
        margin-top: 8px;
      }
      .actions button {
        min-height: 26px;
      }
      .delete .icon {
        color: var(--hg-danger);
      }
      hg-survival,
      hg-freeing {
        margin-top: 8px;
      }
      .root .icon {
        color: var(--hg-root);
      }
      dl {
        display: grid;
        grid-template-columns: auto 1fr;
        gap: 2px 12px;
        margin: 8px 0 0;
      }
      dt {
        color: var(--hg-muted);
      }
      dt::first-letter {
        text-transform: uppercase;
      }
      dd {
        margin: 0;
      }
      .fields {
        display: grid;
        grid-template-columns: 1fr 1fr;
        gap: 4px 10px;
      }
      label {
        display: grid;
        grid-template-columns: minmax(40px, auto) minmax(48px, 1fr);
        gap: 4px;
        align-items: center;
        overflow-wrap: anywhere;
      }
      .wide {
        grid-column: 1 / -1;
      }
      select {
        min-height: 26px;
        padding: 0 2px;
      }
    `,
  ];

  /** Shows the object, and offers no way to change it. */
  @property({ type: Boolean }) readonly = false;

  private renderField(holder: ObjectView, field: FieldView, frame: Frame) {
    const choices = frame.objects.filter(
      (object) => object.id === field.target || (object.handle !== null && !object.isClass),
    );
    const store = (menu: HTMLSelectElement) => {
      const target = menu.value ? Number(menu.value) : null;
      this.emit("hg-gesture", { kind: "store", holder: holder.id, field: field.name, target });
      // The menu shows the heap: if the store is refused, it must go back.
      this.requestUpdate();
    };
    return html`<label class=${field.name.length > 6 ? "wide" : ""}>${field.name}
      <select ?disabled=${field.selector === null || holder.handle === null} ${onChoice(store)}>
        <option value="" .selected=${live(field.target === null)}
          >${field.value && field.target === null ? hex(field.value) : "null"}</option>
        ${choices.map(
          ({ id, label }) => html`<option value=${id}
          .selected=${live(id === field.target)}>${label}</option>`,
        )}
      </select>
    </label>`;
  }

  private renderActions({ id }: ObjectView) {
    const root = this.rootsOf(id).length ? messages.unroot : messages.root;
    return html`<div class="actions">
      <button class="root" @click=${onePress(() => this.toggleRoot(id))}
        >${icon("anchor")}${this.say(root)}</button>
      <button class="delete" title=${this.say(messages.deleteHelp)}
        @click=${onePress(() => this.delete(id))}
        >${icon("close")}${this.say(messages.delete)}</button>
    </div>`;
  }

  private delete(object: number): void {
    this.emit("hg-gesture", { kind: "delete", object });
    // The button is about to go, and would take the keyboard's place with it.
    this.focus();
  }

  private renderFacts(object: ObjectView) {
    const fact = (name: Text, value: unknown) => html`<dt>${this.say(name)}</dt><dd>${value}</dd>`;
    const { address, forwardedFrom, liveBit, markBit, lockWord } = object;
    return html`<dl>
      ${fact(messages.address, html`<code>${hex(address)}</code>`)}
      ${forwardedFrom === null ? nothing : fact(terms.oldCopy, html`<code>${hex(forwardedFrom)}</code>`)}
      ${fact(messages.bits, html`<code>${Number(liveBit)}, ${Number(markBit)}</code>`)}
      ${fact(messages.card, this.say(terms.card[object.card]))}
      ${fact(messages.lockWord, html`<code>${hex(lockWord, 8)}</code> ${this.say(object.lockWordMeaning)}`)}
    </dl>`;
  }

  protected override render() {
    const { frame } = this;
    const object = this.objectWithId(this.selected);
    if (!frame || !object) return nothing;
    const role = spaceOf(object, frame)?.role;
    const { ask, language, pointed } = this;
    const isLive = object.state === "live";
    const editable = isLive && !object.isClass && !this.readonly;
    const fields = html`<h3>${this.say(messages.references)}</h3>
      <div class="fields"
        >${object.fields.map((field) => this.renderField(object, field, frame))}</div>`;
    const fate = isLive
      ? html`<hg-survival .ask=${ask} .language=${language} .frame=${frame}
          .selected=${object.id} .pointed=${pointed}></hg-survival>`
      : html`<hg-freeing .ask=${ask} .language=${language} .frame=${frame}
          .selected=${object.id}></hg-freeing>`;
    const raw = html`<h3>${this.say(messages.raw)}</h3>
      <hg-object-words .ask=${ask} .language=${language} .frame=${frame} .selected=${object.id}
        ></hg-object-words>`;
    return html`<div class="bar">
        <h2>${object.label} <span class="note">${object.type} · ${bytes(object.size)}</span></h2>
        <button class="quiet" aria-label=${this.say(messages.close)}
          @click=${() => this.emit("hg-select", null)}>${icon("close")}</button>
      </div>
      <div class="traits">${[...traitsOf(object), ...(role ? [role] : [])].map(
        (trait) => html`<span class="tag"
        >${this.say(trait)}</span>`,
      )}</div>
      ${editable && object.handle !== null ? this.renderActions(object) : nothing}
      ${ask ? fate : nothing} ${this.renderFacts(object)}
      ${editable && object.fields.length ? fields : nothing} ${isLive && ask ? raw : nothing}`;
  }
}
