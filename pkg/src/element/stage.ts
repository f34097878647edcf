import { html, LitElement, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { LinkKeeper } from "../desk/link.js";
import { notices } from "../desk/notices.js";
import { messageOf } from "../engine/protocol.js";
import type { State, Text } from "../engine/types.js";
import type { ViewEvents } from "../views/events.js";
import { SizeWatcher } from "../views/size-watcher.js";
import type { Language } from "../views/view.js";
import { Announcer } from "./announcer.js";
import { Booking } from "./booking.js";
import { type Exhibit, wantsMotion } from "./exhibit.js";
import { handleKey } from "./keys.js";
import { layOut } from "./layout.js";
import { errorPane } from "./messages.js";
import { steadied } from "./panes.js";
import { predictStyles } from "./predict/panel.js";
import type { Scene } from "./scene.js";
import { languageOf } from "./settings.js";
import { sourceStyles } from "./source-pane.js";
import { laidOut, reserveHeight } from "./steady.js";
import { adoptStyles, styles } from "./styles.js";
import { words } from "./words.js";

/** All that is inside a `<heap-glass>` once it has started. */
@customElement("hg-stage")
export class Stage extends LitElement {
  static override styles = [...styles, predictStyles, sourceStyles];

  @state() private language: Language = "en";
  @state() private pointed: number | null = null;
  @state() private selected: number | null = null;
  @state() private inSight = false;

  private readonly booking = new Booking(() => this.requestUpdate());
  private readonly links = new LinkKeeper(() => this.requestUpdate());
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
    this.addEventListener("keydown", (event) => handleKey(event, this.booking.exhibit));
    this.listen("hg-point", (id) => this.point(id));
    this.listen("hg-select", (id) => this.select(id));
    this.listen("hg-seek", (step) => this.booking.exhibit?.seek(step));
    this.listen("hg-gesture", (gesture) => {
      if (this.booking.exhibit?.isEditable) this.booking.exhibit.desk.perform(gesture);
    });
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.sight.observe(this);
    this.booking.setResting(false);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.sight.disconnect();
    // A move is a removal that is undone at once.
    queueMicrotask(() => this.booking.setResting(!this.isConnected));
  }

  configure(element: Element, text: string, defaultPlayground: string): void {
    const { exhibit } = this.booking;
    this.language = languageOf(element);
    this.booking.update(element, text, defaultPlayground);
    if (exhibit !== this.booking.exhibit) this.pointed = this.selected = null;
  }

  /** Takes over from the placeholder, so that the next Tab goes to the first control. */
  override focus(): void {
    void this.updateComplete.then(() =>
      this.renderRoot.querySelector<HTMLElement>(".panes")?.focus({ preventScroll: true }),
    );
  }

  /** Resolves once all is drawn. Rejects if there is nothing to draw. */
  async settled(): Promise<Exhibit | null> {
    await this.booking.settled();
    await this.updateComplete;
    await Promise.all([this.links.packing, this.measuring]);
    await this.updateComplete;
    const { refusal, failure, exhibit } = this.booking;
    if (refusal) throw new Error(refusal.en);
    if (failure !== null) throw new Error(failure);
    return exhibit;
  }

  async moveBy(steps: number): Promise<void> {
    const player = this.booking.exhibit?.player;
    this.booking.isCued = false;
    player?.seek(player.step + steps);
    await this.settled();
  }

  async state(): Promise<State> {
    let exhibit = await this.settled();
    while (!exhibit) exhibit = await this.settled();
    return exhibit.state();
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
    const { exhibit } = this.booking;
    if (!exhibit?.isAsking) this.selected = id;
    else if (id !== null) exhibit.prediction?.toggle(id);
    this.requestUpdate();
  };

  private readonly edit = async (): Promise<void> => {
    const { exhibit } = this.booking;
    if (!exhibit || !this.shadowRoot) return;
    try {
      const { Editor, editorStyles } = await import("../editor/index.js");
      adoptStyles(this.shadowRoot, editorStyles);
      exhibit.player.pause();
      exhibit.script.handOverTo(Editor, this.shadowRoot);
      this.requestUpdate();
      await this.updateComplete;
      exhibit.script.editor?.focus();
      this.renderRoot.querySelector(".source")?.scrollIntoView({ block: "nearest" });
    } catch (error) {
      exhibit.desk.tell(words.notLoaded(messageOf(error)));
    }
  };

  private get scene(): Scene | null {
    const { exhibit, refusal } = this.booking;
    const moment = exhibit?.player.moment;
    if (!exhibit || !moment || refusal) return null;
    const { language, say, pointed, selected, point, select, edit, inSight } = this;
    const place = { source: exhibit.portableSource, step: moment.frame.step };
    const lang = language === "zh" ? "zh-CN" : "en";
    const link = (keys = {}) =>
      this.links.linkTo(exhibit.settings.playground, place, { lang, ...keys });
    return {
      exhibit,
      moment,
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
    const { scene, booking } = this;
    if (scene) {
      const { exhibit, moment, language } = scene;
      exhibit.script.editor?.follow(exhibit.player, language);
      this.reserveHeights(scene, [
        moment.survey,
        language,
        `${exhibit.settings.views}`,
        this.size.width,
      ]);
      if (booking.isCued && this.inSight) {
        booking.isCued = false;
        if (wantsMotion()) exhibit.play();
      }
    }
    this.announcer.announce(booking, this.language);
  }

  private reserveHeights(scene: Scene, circumstances: unknown[]): void {
    if (circumstances.every((it, index) => it === this.measured[index])) return;
    this.measured = circumstances;
    this.measuring = Promise.all(
      Object.entries(steadied).map(([name, view]) => {
        const pane = this.renderRoot.querySelector<HTMLElement>(`[data-steady=${name}]`);
        return pane && reserveHeight(pane, view, scene);
      }),
    ).then(laidOut);
  }

  private renderPanes() {
    const { scene, say } = this;
    const { refusal, failure } = this.booking;
    // Keyed, so that another scenario gets views that remember nothing.
    if (scene) return keyed(scene.exhibit, layOut(scene));
    this.measured = [];
    const reason = refusal ?? (failure === null ? null : words.noEngine(failure));
    if (reason) return errorPane(reason, say);
    return html`<div class="pane waiting">${say(words.loading)}</div>`;
  }

  protected override render() {
    const { say, booking } = this;
    const { exhibit, settings, refusal, failure } = booking;
    const desk = refusal || failure !== null ? null : exhibit?.desk;
    return html`<div class="frame ${settings?.theme ?? ""}" role="group" aria-label=${say(words.name)}
      lang=${this.language === "zh" ? "zh-CN" : "en"}>
      <div class="panes" tabindex=${this.scene || refusal ? -1 : 0}>${this.renderPanes()}</div>
      ${desk ? notices(desk, desk, say) : nothing}
    </div>`;
  }
}
