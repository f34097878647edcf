import { icon, type Language, LinkKeeper, PagePart, type Place } from "heapglass/playground";
import { html, noChange, nothing, type PropertyValues } from "lit";
import { customElement, state } from "lit/decorators.js";
import { cache } from "lit/directives/cache.js";
import { live } from "lit/directives/live.js";
import "./compare/compare-mode.js";
import { Desk } from "./desk.js";
import { examples, firstExample } from "./examples/index.js";
import { isolate } from "./hosting.js";
import "./keeping/file-menu.js";
import { Keeper, type Link, readLink } from "./keeping/keeper.js";
import "./keeping/share-dialog.js";
import { load, loadPreferences, type Preferences } from "./keeping/storage.js";
import { words as keepingWords } from "./keeping/words.js";
import "./step-mode.js";
import { words } from "./words.js";

type Menu = { target: HTMLSelectElement };

const MODES = ["step", "live", "compare"] as const;
type Mode = (typeof MODES)[number];

/** An embed without threads sends its reader here for Live. */
function modeOf({ fragment, place }: Link): Mode {
  return place && new URLSearchParams(fragment.slice(1)).get("mode") === "live" ? "live" : "step";
}

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
await isolate();
// Read before anything is drawn, so that the stored scenario does not run first.
const firstLink = await readLink();

/** The page: its header, the three modes, and what is kept across a reload. */
@customElement("playground-app")
export class PlaygroundApp extends PagePart {
  @state() private mode: Mode = modeOf(firstLink);
  @state() private chosen: Preferences;

  private readonly desk: Desk;
  private readonly keeper = new Keeper();
  private readonly links = new LinkKeeper(() => this.requestUpdate());

  constructor() {
    super();
    this.chosen = loadPreferences();
    this.language = this.chosen.language ?? (navigator.language.startsWith("zh") ? "zh" : "en");

    const { fragment, place, refusal } = firstLink;
    if (place) this.keeper.visit(fragment, place, this.chosen);
    this.desk = new Desk(place ?? this.ownWork(), () => this.requestUpdate());
    this.desk.notice = refusal ?? null;
    systemIsDark.addEventListener("change", () => this.requestUpdate());
    addEventListener("hashchange", async () => this.follow(await readLink()));
  }

  private ownWork(): Place {
    return load() ?? { source: firstExample.source[this.language], step: Infinity };
  }

  private follow(link: Link): void {
    const { fragment, place, refusal } = link;
    if (fragment !== location.hash) return;
    if (place || refusal) this.mode = modeOf(link);
    if (refusal) this.desk.tell(refusal);
    else if (place) {
      this.keeper.visit(fragment, place, this.chosen);
      this.desk.goTo(place);
    } else if (this.keeper.isVisiting) this.endVisit(this.ownWork());
  }

  private endVisit(place: Place): void {
    this.keeper.leave();
    this.desk.goTo(place);
  }

  protected override updated(changed: PropertyValues): void {
    const { place, player } = this.desk;
    // Until the first run ends, the stored step is still the one to return to.
    if (player.moment || this.desk.editor.canUndo) this.keeper.keep(place, this.chosen);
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

  private chooseMode(mode: Mode): void {
    this.desk.player.pause();
    this.mode = mode;
  }

  /** Live does not show the scenario, so whatever opens one must leave it. */
  private leaveLive(): void {
    if (this.mode === "live") this.mode = "step";
  }

  private renderExamples() {
    const open = ({ target }: Menu) => {
      const example = examples[target.selectedIndex - 1];
      // Back to its heading, so that choosing the same example again starts it afresh.
      target.selectedIndex = 0;
      this.leaveLive();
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
        const name = isDefault ? collector : `${collector} ${android}`;
        // The title comes last, since a narrow menu cuts the end off.
        return html`<option value=${name} .selected=${this.desk.busy ? noChange : live(current)}
          >${collector} · Android ${android} · ${this.say(title)}</option>`;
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
      </div>
      <div class="modes">
        <div class="switch" role="group" aria-label=${this.say(words.mode)}>
          ${MODES.map(
            (mode) => html`<button aria-pressed=${this.mode === mode}
              @click=${() => this.chooseMode(mode)}>${this.say(words[`${mode}Mode`])}</button>`,
          )}
        </div>
        ${this.renderBuild()}
        <a class="page-link" href="./course/${this.language === "zh" ? "zh-CN" : "en"}/index.html"
          >${this.say(words.course)}</a>
        <a class="page-link" href="./app.html">${this.say(words.yourApp)}</a>
      </div>
      <div class="preferences">
        <div class="switch"
          >${languageButton("en", "en", "EN")}${languageButton("zh", "zh-CN", "中文")}</div>
        <button class="theme" aria-label=${this.say(words.theme)} title=${this.say(words.theme)}
          aria-pressed=${isDark}
          @click=${toggleTheme}>${icon("contrast")}</button>
        <file-menu .language=${this.language} .desk=${this.desk} 
          .exports=${this.mode === "step" && this.desk.player.moment !== null}
          @file-taken=${this.leaveLive}></file-menu>
        <share-dialog .language=${this.language} .desk=${this.desk}></share-dialog>
      </div>
      ${this.keeper.isVisiting ? this.renderVisit() : nothing}
    </header>`;
  }

  private renderVisit() {
    return html`<div class="visit">
      <p>${this.say(keepingWords.visiting)}</p>
      <button class="quiet" @click=${() => this.endVisit(this.ownWork())}
        >${this.say(keepingWords.back)}</button>
      <button class="quiet" @click=${() => this.endVisit(this.desk.place)}
        >${this.say(keepingWords.adopt)}</button>
    </div>`;
  }

  private renderMode() {
    const { language, desk, mode } = this;
    const { workbench } = desk.player.engine;
    const outline = desk.player.moment?.outline;
    if (mode === "live" && workbench && outline) {
      const link = this.links.linkTo(location.href, desk.place, { mode: "live" });
      return html`<live-mode .language=${language} .workbench=${workbench} .link=${link}
        .collector=${outline.collector} .android=${outline.android}></live-mode>`;
    }
    return mode === "compare" && outline
      ? html`<compare-mode .language=${language} .desk=${desk}></compare-mode>`
      : html`<step-mode .language=${language} .desk=${desk}></step-mode>`;
  }

  protected override render() {
    // Cached, so that the graph keeps its layout through a visit to another mode.
    return html`${this.renderHeader()}<main>${cache(this.renderMode())}</main>`;
  }
}
