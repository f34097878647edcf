import type { Text } from "../engine/types.js";
import { Refusal } from "../state/refusal.js";
import { EmbedState } from "./embed-state.js";
import { fetchScenario } from "./fetch-scenario.js";
import { messages } from "./messages.js";
import { openingStep, type Settings, settingsOf } from "./settings.js";

/** Keeps on show what the element's attributes and text ask for, and no more is redone than changed. */
export class EmbedAttributes {
  embed: EmbedState | null = null;
  /** The last that were right. */
  settings: Settings | null = null;
  /** `autoplay` is still to be acted on. */
  isAutoplayDue = false;

  private wrongAttribute: Text | null = null;
  private unavailable: Text | null = null;
  /** All that a change of which makes it another scenario. */
  private identity = "";
  private opening = Promise.resolve();
  private isDetached = false;

  constructor(private readonly onChange: () => void) {}

  /** Why there is nothing to show. */
  get refusal(): Text | null {
    return this.wrongAttribute ?? this.unavailable;
  }

  /** Why the engine has shown nothing, and will not. */
  get failure(): string | null {
    const player = this.embed?.player;
    return player && !player.state.snapshot && !player.state.busy ? player.state.failure : null;
  }

  update(element: Element, text: string, defaultPlayground: string): void {
    try {
      this.adopt(settingsOf(element, defaultPlayground), text);
      this.wrongAttribute = null;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.wrongAttribute = error.reason;
      this.embed?.player.pause();
    }
    this.onChange();
  }

  async settled(): Promise<void> {
    for (let awaited = null; awaited !== this.opening; ) {
      awaited = this.opening;
      await awaited;
      await this.embed?.settled();
    }
  }

  setDetached(isDetached: boolean): void {
    this.isDetached = isDetached;
    if (isDetached) this.embed?.detach();
    else this.embed?.attach();
  }

  private adopt(settings: Settings, text: string): void {
    const { embed, settings: before } = this;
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
    if (embed) embed.settings = settings;
    if (identity !== this.identity || autoplay !== before?.autoplay) this.isAutoplayDue = autoplay;
    if (before?.autoplay && !autoplay) embed?.player.pause();
    if (identity !== this.identity) {
      this.identity = identity;
      this.opening = this.open(src, isEmpty ? null : text);
    } else if (embed && step !== before?.step) {
      this.opening = embed.settled().then(() => {
        const outline = embed.player.state.snapshot?.outline;
        if (outline && embed === this.embed) embed.seek(openingStep(embed.settings, outline));
      });
    }
  }

  private async open(src: string | null, text: string | null): Promise<void> {
    const { identity } = this;
    this.embed?.detach();
    this.embed = null;
    this.unavailable = null;
    try {
      const source = src ? await fetchScenario(src) : text;
      if (source === null) throw new Refusal(messages.empty);
      if (identity !== this.identity || this.embed || !this.settings) return;
      this.embed = new EmbedState(source, this.settings, this.onChange);
      this.setDetached(this.isDetached);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (identity === this.identity) this.unavailable = error.reason;
    }
    this.onChange();
  }
}
