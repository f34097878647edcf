import { noChange } from "lit";
import { Directive, directive, type ElementPart } from "lit/directive.js";

type Choose = (menu: HTMLSelectElement) => unknown;

class ChoiceDirective extends Directive {
  private menu?: HTMLSelectElement;
  private choose?: Choose;
  /** A key is being handled, so a `change` now is that key's doing. */
  private isInKeystroke = false;
  /** While keys move through the closed menu: the option in force, and the one that is shown. */
  private browsing: { from: number; shown: number } | null = null;
  private indexBeforeKey = -1;

  render(_choose: Choose) {
    return noChange;
  }

  override update({ element }: ElementPart, [choose]: [Choose]) {
    this.choose = choose;
    if (!this.menu && element instanceof HTMLSelectElement) this.listenTo(element);
    // The options are rendered after this, and may put the one in force back.
    if (this.browsing) queueMicrotask(() => this.showBrowsed());
    return noChange;
  }

  private listenTo(menu: HTMLSelectElement): void {
    this.menu = menu;
    menu.addEventListener("keydown", (event) => this.onKey(menu, event));
    // A letter moves to the option that begins with it only at `keypress`.
    menu.addEventListener("keypress", (event) => this.onKey(menu, event));
    menu.addEventListener("change", () => this.onChange(menu));
    menu.addEventListener("blur", () => {
      // A change of window is no decision.
      if (this.browsing && document.hasFocus()) this.settle(menu);
    });
  }

  private onKey(menu: HTMLSelectElement, event: KeyboardEvent): void {
    if (!["Enter", "Escape", "Tab"].includes(event.key)) {
      this.indexBeforeKey = menu.selectedIndex;
      this.isInKeystroke = true;
      // A key that opens the list has no `keyup` here, so that cannot mark its end.
      setTimeout(() => {
        this.isInKeystroke = false;
      });
    } else if (this.browsing && event.key !== "Tab") {
      event.preventDefault();
      if (event.key === "Escape") menu.selectedIndex = this.browsing.from;
      this.settle(menu);
    }
  }

  private onChange(menu: HTMLSelectElement): void {
    if (!this.isInKeystroke) {
      this.settle(menu);
      return;
    }
    const from = this.browsing?.from ?? this.indexBeforeKey;
    this.browsing = from === menu.selectedIndex ? null : { from, shown: menu.selectedIndex };
    menu.toggleAttribute("data-browsing", this.browsing !== null);
  }

  private showBrowsed(): void {
    if (this.menu && this.browsing) this.menu.selectedIndex = this.browsing.shown;
  }

  private settle(menu: HTMLSelectElement): void {
    const isUnchanged = menu.selectedIndex === this.browsing?.from;
    this.browsing = null;
    menu.removeAttribute("data-browsing");
    if (!isUnchanged) this.choose?.(menu);
  }
}

/**
 * Takes the place of `@change` on a menu: `<select ${onChoice((menu) => …)}>`.
 *
 * Browsers report a change for every option that a key passes in a closed menu. Here such an option
 * is only shown, until Enter or leaving the menu chooses it, or Escape takes it back. An option
 * picked from the open list is chosen at once.
 */
export const onChoice = directive(ChoiceDirective);
