import { css, html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { repeat } from "lit/directives/repeat.js";
import type { Frame, Outline } from "../engine/types.js";
import type { Breakpoint } from "../state/breakpoints.js";
import { text } from "../text.js";
import { onePress } from "./one-press.js";
import { controls } from "./theme.js";
import { View } from "./view.js";

const messages = {
  title: text("Breakpoints", "断点"),
  stopped: text("Stopped at a breakpoint", "已停在断点处"),
  help: text("Play and Finish stop at what is ticked.", "“播放”和“跳到结尾”会在勾选处停下。"),
  phases: text("When a phase begins", "某个阶段开始时"),
  objects: text("At each step about an object", "涉及某个对象的每一步"),
  noPhases: text("The scenario has no cycle yet.", "场景中还没有 GC。"),
  noObjects: text("There is no object at this step.", "这一步还没有对象。"),
};

/** A button that opens the list of what to stop at. */
@customElement("hg-breakpoints")
export class BreakpointsView extends View {
  static override styles = [
    controls,
    css`
      :host {
        position: relative;
        display: flex;
      }
      button {
        flex: 1;
        gap: 3px;
        padding: 0 8px;
      }
      .set .icon {
        color: var(--hg-danger);
        fill: currentColor;
      }
      .stopped {
        border-color: var(--hg-danger);
      }
      .menu,
      [role="status"] span {
        position: absolute;
        right: 0;
        bottom: calc(100% + 6px);
        z-index: 5;
        border: 1px solid var(--hg-line);
        border-radius: 9px;
        background: var(--hg-panel);
        box-shadow: 0 6px 20px rgb(0 0 0 / 0.15);
        font-size: 12px;
      }
      [role="status"] span {
        padding: 2px 8px;
        border-color: var(--hg-danger);
        color: var(--hg-danger);
        white-space: nowrap;
        pointer-events: none;
      }
      .menu {
        width: min(340px, 100vw - 40px);
        max-height: min(440px, 60vh);
        padding: 10px 12px;
        overflow-y: auto;
        outline: none;
        scrollbar-width: thin;
      }
      fieldset {
        display: grid;
        grid-template-columns: 1fr 1fr;
        gap: 0 8px;
        min-width: 0;
        margin: 8px 0 0;
        padding: 0;
        border: 0;
      }
      fieldset.objects {
        grid-template-columns: repeat(3, 1fr);
      }
      legend {
        padding: 0;
        font-weight: 650;
      }
      fieldset p {
        grid-column: 1 / -1;
      }
      label {
        display: flex;
        gap: 4px;
        align-items: center;
        min-height: 26px;
        overflow-wrap: anywhere;
        cursor: pointer;
      }
      input {
        flex: none;
        accent-color: var(--hg-danger);
      }
    `,
  ];

  @property({ attribute: false }) outline?: Outline;
  @property({ attribute: false }) frame?: Frame;
  @property({ attribute: false }) breakpoints: Breakpoint[] = [];
  /** The run has stopped at one of them. */
  @property({ type: Boolean }) stopped = false;
  @state() private open = false;

  override connectedCallback(): void {
    super.connectedCallback();
    document.addEventListener("pointerdown", this.closeFromOutside);
    document.addEventListener("focusin", this.closeFromOutside);
    this.addEventListener("keydown", this.onKey);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    document.removeEventListener("pointerdown", this.closeFromOutside);
    document.removeEventListener("focusin", this.closeFromOutside);
  }

  private readonly closeFromOutside = (event: Event): void => {
    this.open &&= event.composedPath().includes(this);
  };

  private readonly onKey = (event: KeyboardEvent): void => {
    if (event.key !== "Escape" || !this.open) return;
    event.preventDefault();
    this.open = false;
    this.renderRoot.querySelector("button")?.focus();
  };

  private renderMenu() {
    const keyOf = (it: Breakpoint) => (it.kind === "phase" ? it.title.en : it.id);
    const ticked = new Set(this.breakpoints.map(keyOf));
    const offered: Breakpoint[] = [
      ...(this.outline?.cycles ?? []).flatMap(({ phases }) =>
        phases.map(({ title }) => ({ kind: "phase" as const, title })),
      ),
      ...(this.frame?.objects ?? [])
        .filter(({ isClass, group }) => !isClass && group === null)
        .map(({ id, label }) => ({ kind: "object" as const, id, label })),
    ];
    // One that is set stays on the list, even when this run or this step lacks it.
    const choices = new Map(offered.map((it) => [keyOf(it), it]));
    for (const it of this.breakpoints) if (!choices.has(keyOf(it))) choices.set(keyOf(it), it);
    const box = (it: Breakpoint) => html`<label>
      <input type="checkbox" .checked=${live(ticked.has(keyOf(it)))}
        @change=${() => this.emit("hg-break", it)} />
      ${it.kind === "phase" ? this.say(it.title) : it.label}
    </label>`;
    const list = (kind: Breakpoint["kind"], none: string) => {
      const ofKind = [...choices.values()].filter((it) => it.kind === kind);
      return ofKind.length ? repeat(ofKind, keyOf, box) : html`<p class="note">${none}</p>`;
    };
    return html`<div class="menu" tabindex="-1">
      <p class="note">${this.say(messages.help)}</p>
      <fieldset>
        <legend>${this.say(messages.phases)}</legend>${list("phase", this.say(messages.noPhases))}
      </fieldset>
      <fieldset class="objects">
        <legend>${this.say(messages.objects)}</legend>${list("object", this.say(messages.noObjects))}
      </fieldset>
    </div>`;
  }

  protected override render() {
    const { breakpoints, open, stopped } = this;
    const title = this.say(messages.title);
    return html`<button class="${breakpoints.length ? "set" : ""} ${stopped ? "stopped" : ""}"
        aria-label=${title} title=${title} aria-expanded=${open}
        @click=${onePress(() => {
          this.open = !open;
        })}>
        <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
          <path d="M5.7 2.5h4.6l3.2 3.2v4.6l-3.2 3.2H5.7l-3.2-3.2V5.7z" />
        </svg>${breakpoints.length || nothing}
      </button>
      <div role="status">${stopped ? html`<span>${this.say(messages.stopped)}</span>` : nothing}</div>
      ${open ? this.renderMenu() : nothing}`;
  }
}
