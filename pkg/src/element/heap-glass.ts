/**
 * `<heap-glass>` as the page sees it. It only decides when to start: the view, with Lit, the views
 * and the engine, is fetched then, so a page that never shows one pays for none of them.
 */

import type { State } from "../engine/types.js";
import type { HeapGlassElement } from "./api.js";
import { TOO_OLD } from "./browsers.js";
import type { EmbedView } from "./embed-view.js";
import { expectedHeight } from "./expected-height.js";
import { scenarioIn } from "./scenario-text.js";
import { defaultPlayground } from "./site.js";

/** Starts a screen ahead of the reader's scrolling, so that it takes its height out of sight. */
const LEAD = "100%";

const STYLES = `
  :host { display: block; margin-block: 1em; }
  :host([hidden]) { display: none; }
  p { all: initial; display: block; box-sizing: border-box; height: var(--expected-height); padding: 12px;
    border: 1px solid #8885; border-radius: var(--heap-glass-radius, 10px); visibility: inherit;
    color: inherit; font: 13px / 1.4 system-ui, sans-serif; overflow-wrap: anywhere; }
  p:focus-visible { outline: 2px solid Highlight; }
  p[role=alert] { height: auto; }`;

/** Node has no `HTMLElement`, and importing the package must be safe there. */
const Base: typeof HTMLElement = globalThis.HTMLElement ?? Object;

class HeapGlass extends Base implements HeapGlassElement {
  readonly #root = this.attachShadow({ mode: "open" });
  readonly #placeholder = document.createElement("p");
  readonly #nearness = new IntersectionObserver(
    (entries) => {
      // A failure is shown in place.
      if (entries.some((entry) => entry.isIntersecting)) this.#start().catch(() => {});
    },
    { rootMargin: LEAD },
  );
  readonly #changes = new MutationObserver(() => this.#configure());
  #view: EmbedView | null = null;
  #starting: Promise<EmbedView> | null = null;
  #onConnect: (() => void)[] = [];

  constructor() {
    super();
    // Unlike a <style>, an adopted sheet needs nothing of a Content-Security-Policy.
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLES);
    this.#root.adoptedStyleSheets = [sheet];
    // Tab would pass over an element that has no controls yet.
    Object.assign(this.#placeholder, { tabIndex: 0, role: "group", ariaLabel: "Heapglass" });
    this.#placeholder.addEventListener("focus", () => this.#start().catch(() => {}));
    this.#root.append(this.#placeholder);
    // A framework may have set the property before the element was defined.
    if (Object.hasOwn(this, "step")) {
      const value = String(this.step);
      Reflect.deleteProperty(this, "step");
      this.step = value;
    }
  }

  connectedCallback(): void {
    const everything = { attributes: true, childList: true, characterData: true, subtree: true };
    this.#changes.observe(this, everything);
    this.#changes.observe(document.documentElement, { attributeFilter: ["lang"] });
    if (!this.#view) this.#nearness.observe(this);
    this.#configure();
    for (const resume of this.#onConnect.splice(0)) resume();
  }

  disconnectedCallback(): void {
    this.#nearness.disconnect();
    this.#changes.disconnect();
  }

  get ready(): Promise<void> {
    return this.#settled().then(() => {});
  }

  /** React and Vue assign `step="3"` to the property, which must not replace the method. */
  get step(): () => Promise<void> {
    return () => this.#moveBy(1);
  }

  set step(value: unknown) {
    if (value === null || value === undefined || value === "") this.removeAttribute("step");
    else this.setAttribute("step", String(value));
  }

  back(): Promise<void> {
    return this.#moveBy(-1);
  }

  finish(): Promise<void> {
    return this.#moveBy(Infinity);
  }

  async state(): Promise<State> {
    return (await this.#onPage()).state();
  }

  async #moveBy(steps: number): Promise<void> {
    await (await this.#onPage()).moveBy(steps);
  }

  #onPage(): Promise<EmbedView> {
    if (!this.isConnected) throw new Error("This <heap-glass> is not on a page");
    return this.#settled();
  }

  async #settled(): Promise<EmbedView> {
    do {
      if (!this.isConnected) await new Promise<void>((resume) => this.#onConnect.push(resume));
      const view = await this.#start();
      // The observer would report the caller's last change only later.
      this.#configure();
      await view.settled();
    } while (!this.isConnected);
    return this.#start();
  }

  #start(): Promise<EmbedView> {
    this.#nearness.disconnect();
    this.#starting ??= this.#loadView();
    return this.#starting;
  }

  async #loadView(): Promise<EmbedView> {
    try {
      const [{ EmbedView }] = await Promise.all([import("./embed-view.js"), parsed()]);
      this.#view = new EmbedView();
    } catch (cause) {
      const message = `Heapglass cannot load its files. The folder of heapglass.js must be copied whole. (${cause})`;
      this.#placeholder.role = "alert";
      this.#placeholder.textContent = message;
      const detail = { message, line: null, column: null };
      this.dispatchEvent(new CustomEvent("heap-error", { detail, bubbles: true, composed: true }));
      throw new Error(message, { cause });
    }
    const hasFocus = this.#root.activeElement === this.#placeholder;
    this.#view.style.cssText = this.#placeholder.style.cssText;
    this.#placeholder.replaceWith(this.#view);
    this.#configure();
    if (hasFocus) this.#view.focus();
    return this.#view;
  }

  #configure(): void {
    if (!this.isConnected) return;
    if (this.#view) this.#view.configure(this, scenarioIn(this), defaultPlayground());
    else this.#placeholder.style.setProperty("--expected-height", `${expectedHeight(this)}px`);
  }
}

/** Stands in where the browser lacks the newest feature that the element needs. */
class Refusal extends Base {
  constructor() {
    super();
    this.attachShadow({ mode: "open" }).textContent = `${TOO_OLD.en} ${TOO_OLD.zh}`;
  }
}

/** Until then, the element's text may be only partly there. */
async function parsed(): Promise<void> {
  if (document.readyState !== "loading") return;
  await new Promise((done) => document.addEventListener("readystatechange", done, { once: true }));
}

/** The first copy of the package on a page defines the element, and later ones leave it be. */
export function defineHeapGlass(): void {
  if (globalThis.customElements && !customElements.get("heap-glass")) {
    const isFit = CSS.supports("color: light-dark(red, red)");
    customElements.define("heap-glass", isFit ? HeapGlass : Refusal);
  }
}
