import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { Workbench } from "../engine/api.js";
import { canShareMemory } from "../engine/builds.js";
import { messageOf } from "../engine/protocol.js";
import type { Text } from "../engine/types.js";
import { createWorkbench } from "../engine/workbench.js";
import type { LiveMode } from "../live/live-mode.js";
import { liveUnavailable } from "../live/unavailable.js";
import { icon } from "../views/icons.js";
import { PagePart } from "../views/page-part.js";
import { messages } from "./messages.js";
import { adoptStyles } from "./styles.js";

/** Live takes several cores and the threaded engine, so it waits to be asked, and ends unwatched. */
@customElement("hg-live-pane")
export class LivePane extends PagePart {
  @property() collector = "";
  @property() android = "";
  /** A page of its own that shows the same. */
  @property() link: string | null = null;
  @property({ type: Boolean }) autostart = false;
  @property({ type: Boolean }) inSight = false;
  @state() private workbench: Workbench | null = null;
  @state() private isStarting = false;
  @state() private failure: Text | null = null;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.workbench?.dispose();
    this.workbench = null;
  }

  protected override updated(): void {
    if (!this.inSight) this.querySelector<LiveMode>("live-mode")?.stop();
    else if (this.autostart && canShareMemory() && !this.failure) void this.start();
  }

  private async start(): Promise<void> {
    if (this.workbench || this.isStarting || !this.isConnected) return;
    this.isStarting = true;
    try {
      const { liveStyles } = await import("../live/index.js");
      adoptStyles(this, liveStyles);
      const workbench = await createWorkbench();
      if (this.isConnected) this.workbench = workbench;
      else workbench.dispose();
    } catch (error) {
      this.failure = messages.notLoaded(messageOf(error));
    }
    this.isStarting = false;
  }

  protected override render() {
    const { say, workbench, failure } = this;
    if (!canShareMemory()) return liveUnavailable(say, this.link);
    if (workbench) {
      return html`<live-mode .language=${this.language} .workbench=${workbench} .link=${this.link}
        .collector=${this.collector} .android=${this.android}></live-mode>`;
    }
    return html`<div class="invitation">
      <p>${say(messages.aboutLive)}</p>
      <button class="primary" aria-disabled=${this.isStarting} @click=${this.start}
        >${icon("play")}${say(messages.startLive)}</button>
      ${failure ? html`<p role="alert">${say(failure)}</p>` : nothing}
    </div>`;
  }
}
