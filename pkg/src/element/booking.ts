import { Refusal } from "../desk/refusal.js";
import type { Text } from "../engine/types.js";
import { Exhibit } from "./exhibit.js";
import { fetchScenario } from "./fetch-scenario.js";
import { openingStep, type Settings, settingsOf } from "./settings.js";
import { words } from "./words.js";

/** Keeps on show what the element's attributes and text ask for, and no more is redone than changed. */
export class Booking {
  exhibit: Exhibit | null = null;
  /** The last that were right. */
  settings: Settings | null = null;
  /** `autoplay` is still to be acted on. */
  isCued = false;

  private wrongAttribute: Text | null = null;
  private unavailable: Text | null = null;
  /** All that a change of which makes it another exhibit. */
  private identity = "";
  private opening = Promise.resolve();
  private isResting = false;

  constructor(private readonly onChange: () => void) {}

  /** Why there is nothing to show. */
  get refusal(): Text | null {
    return this.wrongAttribute ?? this.unavailable;
  }

  /** Why the engine has shown nothing, and will not. */
  get failure(): string | null {
    const player = this.exhibit?.player;
    return player && !player.moment && !player.busy ? player.failure : null;
  }

  update(element: Element, text: string, defaultPlayground: string): void {
    try {
      this.adopt(settingsOf(element, defaultPlayground), text);
      this.wrongAttribute = null;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.wrongAttribute = error.reason;
      this.exhibit?.player.pause();
    }
    this.onChange();
  }

  async settled(): Promise<void> {
    for (let awaited = null; awaited !== this.opening; ) {
      awaited = this.opening;
      await awaited;
      await this.exhibit?.settled();
    }
  }

  setResting(isResting: boolean): void {
    this.isResting = isResting;
    if (isResting) this.exhibit?.rest();
    else this.exhibit?.wake();
  }

  private adopt(settings: Settings, text: string): void {
    const { exhibit, settings: before } = this;
    const { src, collector, predict, step, autoplay } = settings;
    const isEmpty = !src && !text && settings.readonly && !settings.views.includes("live");
    const identity = JSON.stringify([
      src,
      src ?? text,
      collector,
      predict,
      predict && step,
      isEmpty,
    ]);
    this.settings = settings;
    if (exhibit) exhibit.settings = settings;
    if (identity !== this.identity || autoplay !== before?.autoplay) this.isCued = autoplay;
    if (before?.autoplay && !autoplay) exhibit?.player.pause();
    if (identity !== this.identity) {
      this.identity = identity;
      this.opening = this.open(src, isEmpty ? null : text);
    } else if (exhibit && step !== before?.step) {
      this.opening = exhibit.settled().then(() => {
        const outline = exhibit.player.moment?.outline;
        if (outline && exhibit === this.exhibit)
          exhibit.seek(openingStep(exhibit.settings, outline));
      });
    }
  }

  private async open(src: string | null, text: string | null): Promise<void> {
    const { identity } = this;
    this.exhibit?.rest();
    this.exhibit = null;
    this.unavailable = null;
    try {
      const source = src ? await fetchScenario(src) : text;
      if (source === null) throw new Refusal(words.empty);
      if (identity !== this.identity || this.exhibit || !this.settings) return;
      this.exhibit = new Exhibit(source, this.settings, this.onChange);
      this.setResting(this.isResting);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (identity === this.identity) this.unavailable = error.reason;
    }
    this.onChange();
  }
}
