import { html, LitElement, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { messageOf } from "../engine/protocol.js";
import type { State, Text } from "../engine/types.js";
import { ShareLink } from "../state/share-link.js";
import type { Language } from "../text.js";
import type { ViewEvents } from "../views/events.js";
import { notices } from "../views/notices.js";
import { SizeWatcher } from "../views/size-watcher.js";
import { Announcer } from "./announcer.js";
import { EmbedAttributes } from "./embed-attributes.js";
import { type EmbedState, wantsMotion } from "./embed-state.js";
import { errorPane } from "./errors.js";
import { handleKey } from "./keys.js";
import { layOut } from "./layout.js";
import { messages } from "./messages.js";
import type { PaneContext } from "./pane-context.js";
import { steadied } from "./panes.js";
import { predictStyles } from "./predict/panel.js";
import { languageOf } from "./settings.js";
import { sourceStyles } from "./source-pane.js";
import { laidOut, reserveHeight } from "./steady.js";
import { adoptStyles, styles } from "./styles.js";

/** All that is inside a `<heap-glass>` once it has started. */
@customElement("hg-embed")
export class EmbedView extends LitElement {
  static override styles = [...styles, predictStyles, sourceStyles];

  @state() private language: Language = "en";
  @state() private pointed: number | null = null;
  @state() private selected: number | null = null;
  @state() private inSight = false;

  private readonly embedAttributes = new EmbedAttributes(() => this.requestUpdate());
  private readonly links = new ShareLink(() => this.requestUpdate());
  private readonly announcer = new Announcer(this);
  private readonly size = new SizeWatcher(this, ".frame");
  // The margin waits for more than the element's edge to show.
  private readonly sight = new IntersectionObserver(
    (entries) => {
      this.inSight = entries.at(-1)?.isIntersecting ?? false;
    },
    { rootMargin: "-10% 0px" },
  );
  /** What the panes' heights were reserved for. */
  private measured: unknown[] = [];
  private measuring: Promise<unknown> = Promise.resolve();

  private readonly say = (text: Text): string => text[this.language];

  constructor() {
    super();
    this.addEventListener("keydown", (event) => handleKey(event, this.embedAttributes.embed));
    this.listen("hg-point", (id) => this.point(id));
    this.listen("hg-select", (id) => this.select(id));
    this.listen("hg-seek", (step) => this.embedAttributes.embed?.seek(step));
    this.listen("hg-gesture", (gesture) => {
      if (this.embedAttributes.embed?.isEditable) this.embedAttributes.embed.doc.perform(gesture);
    });
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.sight.observe(this);
    this.embedAttributes.setDetached(false);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.sight.disconnect();
    // A move is a removal that is undone at once.
    queueMicrotask(() => this.embedAttributes.setDetached(!this.isConnected));
  }

  configure(element: Element, text: string, defaultPlayground: string): void {
    const { embed } = this.embedAttributes;
    this.language = languageOf(element);
    this.embedAttributes.update(element, text, defaultPlayground);
    if (embed !== this.embedAttributes.embed) this.pointed = this.selected = null;
  }

  /** Takes over from the placeholder, so that the next Tab goes to the first control. */
  override focus(): void {
    void this.updateComplete.then(() =>
      this.renderRoot.querySelector<HTMLElement>(".panes")?.focus({ preventScroll: true }),
    );
  }

  /** Resolves once all is drawn. Rejects if there is nothing to draw. */
  async settled(): Promise<EmbedState | null> {
    await this.embedAttributes.settled();
    await this.updateComplete;
    await Promise.all([this.links.packing, this.measuring]);
    await this.updateComplete;
    const { refusal, failure, embed } = this.embedAttributes;
    if (refusal) throw new Error(refusal.en);
    if (failure !== null) throw new Error(failure);
    return embed;
  }

  async moveBy(steps: number): Promise<void> {
    const player = this.embedAttributes.embed?.player;
    this.embedAttributes.isAutoplayDue = false;
    player?.seek(player.state.step + steps);
    await this.settled();
  }

  async state(): Promise<State> {
    let embed = await this.settled();
    while (!embed) embed = await this.settled();
    return embed.state();
  }

  private listen<Name extends keyof ViewEvents>(name: Name, act: (it: ViewEvents[Name]) => void) {
    this.addEventListener(name, (event) => {
      event.stopPropagation();
      if (event instanceof CustomEvent) act(event.detail);
    });
  }

  private readonly point = (id: number | null): void => {
    this.pointed = id;
  };

  private readonly select = (id: number | null): void => {
    const { embed } = this.embedAttributes;
    if (!embed?.isAsking) this.selected = id;
    else if (id !== null) embed.prediction?.toggle(id);
    this.requestUpdate();
  };

  private readonly edit = async (): Promise<void> => {
    const { embed } = this.embedAttributes;
    if (!embed || !this.shadowRoot) return;
    try {
      const { Editor, editorStyles } = await import("../editor/index.js");
      adoptStyles(this.shadowRoot, editorStyles);
      embed.player.pause();
      embed.script.handOverTo(Editor, this.shadowRoot);
      this.requestUpdate();
      await this.updateComplete;
      embed.script.editor?.focus();
      this.renderRoot.querySelector(".source")?.scrollIntoView({ block: "nearest" });
    } catch (error) {
      embed.doc.tell(messages.notLoaded(messageOf(error)));
    }
  };

  private get context(): PaneContext | null {
    const { embed, refusal } = this.embedAttributes;
    const snapshot = embed?.player.state.snapshot;
    if (!embed || !snapshot || refusal) return null;
    const { language, say, pointed, selected, point, select, edit, inSight } = this;
    const position = { source: embed.portableSource, step: snapshot.frame.step };
    const lang = language === "zh" ? "zh-CN" : "en";
    const link = (keys = {}) =>
      this.links.linkTo(embed.settings.playground, position, { lang, ...keys });
    return {
      embed,
      snapshot,
      language,
      say,
      pointed,
      selected,
      inSight,
      point,
      select,
      edit,
      link,
    };
  }

  protected override updated(): void {
    const { context, embedAttributes } = this;
    if (context) {
      const { embed, snapshot, language } = context;
      embed.script.editor?.follow(embed.player, language);
      this.reserveHeights(context, [
        snapshot.keyFrames,
        language,
        `${embed.settings.views}`,
        this.size.width,
      ]);
      if (embedAttributes.isAutoplayDue && this.inSight) {
        embedAttributes.isAutoplayDue = false;
        if (wantsMotion()) embed.play();
      }
    }
    this.announcer.announce(embedAttributes, this.language);
  }

  private reserveHeights(context: PaneContext, circumstances: unknown[]): void {
    if (circumstances.every((it, index) => it === this.measured[index])) return;
    this.measured = circumstances;
    this.measuring = Promise.all(
      Object.entries(steadied).map(([name, view]) => {
        const pane = this.renderRoot.querySelector<HTMLElement>(`[data-steady=${name}]`);
        return pane && reserveHeight(pane, view, context);
      }),
    ).then(laidOut);
  }

  private renderPanes() {
    const { context, say } = this;
    const { refusal, failure } = this.embedAttributes;
    // Keyed, so that another scenario gets views that remember nothing.
    if (context) return keyed(context.embed, layOut(context));
    this.measured = [];
    const reason = refusal ?? (failure === null ? null : messages.noEngine(failure));
    if (reason) return errorPane(reason, say);
    return html`<div class="pane waiting">${say(messages.loading)}</div>`;
  }

  protected override render() {
    const { say, embedAttributes } = this;
    const { embed, settings, refusal, failure } = embedAttributes;
    const doc = refusal || failure !== null ? null : embed?.doc;
    return html`<div class="frame ${settings?.theme ?? ""}" role="group" aria-label=${say(messages.name)}
      lang=${this.language === "zh" ? "zh-CN" : "en"}>
      <div class="panes" tabindex=${this.context || refusal ? -1 : 0}>${this.renderPanes()}</div>
      ${doc ? notices(doc, doc, say) : nothing}
    </div>`;
  }
}
