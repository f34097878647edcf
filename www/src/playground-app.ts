import { icon, type Language } from "heapglass/playground";
import { html, noChange, nothing, type PropertyValues } from "lit";
import { customElement, state } from "lit/decorators.js";
import { cache } from "lit/directives/cache.js";
import { live } from "lit/directives/live.js";
import { Desk } from "./desk.js";
import { examples, firstExample } from "./examples/index.js";
import "./live-mode.js";
import { PagePart } from "./page-part.js";
import "./step-mode.js";
import { load, type Saved, save } from "./storage.js";
import { words } from "./words.js";

type Menu = { target: HTMLSelectElement };

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

/** The page: its header, the two modes, and what is kept across a reload. */
@customElement("playground-app")
export class PlaygroundApp extends PagePart {
  @state() private isLive = false;

  @state() private chosen: Pick<Saved, "language" | "theme">;

  private readonly desk: Desk;

  constructor() {
    super();
    const saved = load();
    this.chosen = { language: saved?.language ?? null, theme: saved?.theme ?? null };
    this.language = saved?.language ?? (navigator.language.startsWith("zh") ? "zh" : "en");

    const start = saved ?? { source: firstExample.source[this.language], step: Infinity };
    this.desk = new Desk(start, () => this.requestUpdate());
    systemIsDark.addEventListener("change", () => this.requestUpdate());
  }

  protected override updated(changed: PropertyValues): void {
    const { editor, player } = this.desk;
    if (player.moment) save({ ...this.chosen, source: editor.source, step: player.step });
    // Setting `lang`, even to the same value, restyles the whole page.
    if (!changed.has("chosen")) return;
    const root = document.documentElement;
    root.lang = this.language === "zh" ? "zh-CN" : "en";
    root.style.colorScheme = this.chosen.theme ?? "";
    document.title = `Heapglass · ${this.say(words.tagline)}`;
  }

  private chooseLanguage(language: Language): void {
    this.desk.translate(this.language, language);
    this.language = language;
    this.chosen = { ...this.chosen, language };
  }

  private chooseMode(isLive: boolean): void {
    this.desk.player.pause();
    this.isLive = isLive;
  }

  private renderExamples() {
    const open = ({ target }: Menu) => {
      const example = examples[target.selectedIndex - 1];
      // Back to its heading, so that choosing the same example again starts it afresh.
      target.selectedIndex = 0;
      this.isLive = false;
      if (example) this.desk.open(example, this.language);
    };
    return html`<select class="examples" aria-label=${this.say(words.examples)} @change=${open}>
      <option hidden>${this.say(words.examples)}</option>
      ${examples.map(({ title }) => html`<option>${this.say(title)}</option>`)}
    </select>`;
  }

  private renderCollectors() {
    const outline = this.desk.player.moment?.outline;
    const choices = (outline?.collectors ?? []).flatMap(({ name, title, versions }) =>
      versions.map((android, index) => ({
        collector: name,
        android,
        isDefault: index === 0,
        title,
      })),
    );
    const choose = ({ target }: Menu) => {
      const choice = choices[target.selectedIndex];
      if (choice) this.desk.chooseCollector(choice);
    };
    return html`<select class="collectors" aria-label=${this.say(words.collector)}
      @change=${choose}>
      ${choices.map(({ collector, android, isDefault, title }) => {
        const current = collector === outline?.collector && android === outline.android;
        // A phone shows only the start of the name, which must tell two versions apart.
        const name = isDefault ? collector : `${collector} ${android}`;
        return html`<option value=${name} .selected=${this.desk.busy ? noChange : live(current)}
          >${name} · ${this.say(title)} · Android ${android}</option>`;
      })}
    </select>`;
  }

  private renderBuild() {
    const { workbench } = this.desk.player.engine;
    if (!workbench) return nothing;
    const build = workbench.threaded ? "threaded" : "unshared";
    return html`<span class="tag build ${build}" title=${this.say(words.buildHelp[build])}
      >${this.say(words.build[build])}</span>`;
  }

  private renderHeader() {
    const isDark = this.chosen.theme ? this.chosen.theme === "dark" : systemIsDark.matches;
    const toggleTheme = () => {
      this.chosen = { ...this.chosen, theme: isDark ? "light" : "dark" };
    };
    const languageButton = (language: Language, tag: string, name: string) =>
      html`<button lang=${tag} aria-pressed=${this.language === language}
        @click=${() => this.chooseLanguage(language)}>${name}</button>`;
    return html`<header>
      <div class="brand">
        <img src="./icon.svg" alt="" width="28" height="28" />
        <div><h1>Heapglass</h1><p class="note">${this.say(words.tagline)}</p></div>
      </div>
      <div class="choices">
        ${this.renderExamples()} ${this.renderCollectors()}
        <div class="switch" role="group" aria-label=${this.say(words.mode)}>
          <button aria-pressed=${!this.isLive} @click=${() => this.chooseMode(false)}
            >${this.say(words.stepMode)}</button>
          <button aria-pressed=${this.isLive} @click=${() => this.chooseMode(true)}
            >${this.say(words.liveMode)}</button>
        </div>
      </div>
      <div class="preferences">
        ${this.renderBuild()}
        <div class="switch"
          >${languageButton("en", "en", "EN")}${languageButton("zh", "zh-CN", "中文")}</div>
        <button class="theme" aria-label=${this.say(words.theme)} title=${this.say(words.theme)}
          aria-pressed=${isDark}
          @click=${toggleTheme}>${icon("contrast")}</button>
      </div>
    </header>`;
  }

  protected override render() {
    const { language, desk } = this;
    const { workbench } = desk.player.engine;
    const outline = desk.player.moment?.outline;
    const collector = outline?.collectors.find(({ name }) => name === outline.collector);
    const mode =
      this.isLive && workbench && collector
        ? html`<live-mode .language=${language} .workbench=${workbench} .collector=${collector.name}
            .android=${collector.android}
          ></live-mode>`
        : html`<step-mode .language=${language} .desk=${desk}></step-mode>`;
    // Cached, so that the graph keeps its layout through a visit to Live.
    return html`${this.renderHeader()}<main>${cache(mode)}</main>`;
  }
}
