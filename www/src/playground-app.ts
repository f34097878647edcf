import {
  icon,
  type Language,
  type LiveMode,
  onChoice,
  onePress,
  PagePart,
  ShareLink,
} from "heapglass/playground";
import { html, noChange, nothing, type PropertyValues } from "lit";
import { customElement, query, state } from "lit/decorators.js";
import { cache } from "lit/directives/cache.js";
import { live } from "lit/directives/live.js";
import "./compare/compare-mode.js";
import type { CompareMode } from "./compare/compare-mode.js";
import { examples, firstExample } from "./examples/index.js";
import { isolate } from "./hosting.js";
import { PlaygroundDocument } from "./playground-document.js";
import "./storage/file-menu.js";
import { Autosave } from "./storage/autosave.js";
import { firstScenario, latestScenario, type Opening } from "./storage/first-scenario.js";
import { type Link, type ModeState, readLink } from "./storage/link.js";
import { loadPreferences, type Preferences, savePreferences } from "./storage/preferences.js";
import { saveFailure } from "./storage/save-status.js";
import { newScenario, type Scenario } from "./storage/scenario.js";
import "./storage/scenario-dialog.js";
import type { ScenarioDialog } from "./storage/scenario-dialog.js";
import "./storage/share-dialog.js";
import { messages as storageMessages } from "./storage/messages.js";
import { idInHistory } from "./storage/tab-state.js";
import "./step-mode.js";
import { messages } from "./messages.js";

const MODES = ["step", "live", "compare"] as const;
type Mode = (typeof MODES)[number];

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
await isolate();
// Read before anything is drawn, so that no other scenario runs first.
const firstLink = await readLink();
const firstOpening = await firstScenario(firstLink.position);

/** The page: its header and the three modes. */
@customElement("playground-app")
export class PlaygroundApp extends PagePart {
  @state() private mode: Mode = firstLink.state?.mode ?? "step";
  /** How the last link asked for its mode to be set up. */
  @state() private linked = firstLink.state;
  @state() private chosen = loadPreferences();
  @query("scenario-dialog") private scenarioDialog!: ScenarioDialog;

  private readonly doc: PlaygroundDocument;
  private readonly links = new ShareLink(() => this.requestUpdate());

  constructor() {
    super();
    const ofBrowser = navigator.language.startsWith("zh") ? "zh" : "en";
    this.language = firstLink.language ?? this.chosen.language ?? ofBrowser;

    const { scenario, isLink, isUnsaved } = firstOpening ?? this.firstExample();
    // A link that was refused stays in the address, where it can be mended.
    const opening = { scenario, isUnsaved, isLink: isLink || firstLink.refusal !== undefined };
    const autosave = new Autosave(opening, {
      changed: () => this.requestUpdate(),
      copied: () => this.doc.tell(storageMessages.keptAsCopy),
    });
    this.doc = new PlaygroundDocument(autosave, () => this.requestUpdate());
    this.doc.tell(firstLink.refusal ?? null);
    systemIsDark.addEventListener("change", () => this.requestUpdate());
    addEventListener("popstate", async () => this.follow(await readLink()));
    this.addEventListener("list-wanted", () => this.scenarioDialog.open());
    this.addEventListener("scenario-opened", () => this.leaveLive());
  }

  private firstExample(): Opening {
    const source = firstExample.source[this.language];
    return { scenario: newScenario({ source, step: Infinity }), isLink: false };
  }

  /** What Back or Forward has returned to. Null for an entry of the history that is new. */
  private async scenarioInHistory({ position }: Link): Promise<Scenario | null> {
    const { autosave } = this.doc;
    const id = idInHistory();
    if (id === null) return null;
    const known = (await autosave.list.load(id)) ?? autosave.shownBefore(id);
    if (known || position) return known ?? null;
    return (await latestScenario()) ?? this.firstExample().scenario;
  }

  private async follow(link: Link): Promise<void> {
    const { fragment, position, refusal, state } = link;
    const scenario = (await this.scenarioInHistory(link)) ?? (position && newScenario(position));
    if (fragment !== location.hash) return;
    if (refusal) {
      this.leaveLive();
      this.doc.tell(refusal);
    } else if (scenario) {
      this.mode = state?.mode ?? "step";
      this.linked = state;
      this.language = link.language ?? this.language;
      this.doc.show({ scenario, isLink: position !== undefined });
    }
  }

  protected override updated(changed: PropertyValues): void {
    const { busy, player, autosave } = this.doc;
    // Until a run ends, the stored step is still the one to return to.
    if (player.state.snapshot && !busy && !player.state.stale) autosave.noteStep(player.state.step);
    // Setting `lang`, even to the same value, restyles the whole page.
    if (!changed.has("chosen") && !changed.has("language")) return;
    const root = document.documentElement;
    root.lang = this.language === "zh" ? "zh-CN" : "en";
    root.style.colorScheme = this.chosen.theme ?? "";
    document.title = `Heapglass · ${this.say(messages.tagline)}`;
  }

  private choose(preferences: Partial<Preferences>): void {
    this.chosen = { ...this.chosen, ...preferences };
    savePreferences(preferences);
  }

  private chooseLanguage(language: Language): void {
    this.doc.translate(this.language, language);
    this.language = language;
    this.choose({ language });
  }

  private readonly showing = () => {
    const compared = this.querySelector<CompareMode>("compare-mode")?.shown;
    const settings = this.querySelector<LiveMode>("live-mode")?.settings;
    const state: ModeState = { mode: this.mode, compared: compared?.compared, settings };
    return { state, side: compared?.left };
  };

  private chooseMode(mode: Mode): void {
    this.doc.player.pause();
    this.mode = mode;
  }

  /** Live does not show the scenario, so whatever opens one must leave it. */
  private leaveLive(): void {
    if (this.mode === "live") this.mode = "step";
  }

  private renderExamples() {
    const open = (menu: HTMLSelectElement) => {
      const example = examples[menu.selectedIndex - 1];
      // Back to its heading, so that choosing the same example again starts it afresh.
      menu.selectedIndex = 0;
      this.leaveLive();
      if (example) this.doc.open(example, this.language);
    };
    return html`<select class="examples" aria-label=${this.say(messages.examples)} ${onChoice(open)}>
      <option hidden>${this.say(messages.examples)}</option>
      ${examples.map(({ title }) => html`<option>${this.say(title)}</option>`)}
    </select>`;
  }

  private renderCollectors() {
    const outline = this.doc.player.state.snapshot?.outline;
    const choices = (outline?.collectors ?? []).flatMap(({ name, title, versions }) =>
      versions.map((android, index) => ({
        collector: name,
        android,
        isDefault: index === 0,
        title,
      })),
    );
    const choose = (menu: HTMLSelectElement) => {
      const choice = choices[menu.selectedIndex];
      if (choice) this.doc.chooseCollector(choice);
    };
    return html`<select class="collectors" aria-label=${this.say(messages.collector)}
      ${onChoice(choose)}>
      ${choices.map(({ collector, android, isDefault, title }) => {
        const current = collector === outline?.collector && android === outline.android;
        const name = isDefault ? collector : `${collector} ${android}`;
        // The title comes last, since a narrow menu cuts the end off.
        return html`<option value=${name} .selected=${this.doc.busy ? noChange : live(current)}
          >${collector} · Android ${android} · ${this.say(title)}</option>`;
      })}
    </select>`;
  }

  private renderBuild() {
    const { workbench } = this.doc.player.engine;
    if (!workbench) return nothing;
    const build = workbench.threaded ? "threaded" : "unshared";
    return html`<span class="tag build ${build}" title=${this.say(messages.buildHelp[build])}
      >${this.say(messages.build[build])}</span>`;
  }

  private renderHeader() {
    const isDark = this.chosen.theme ? this.chosen.theme === "dark" : systemIsDark.matches;
    const toggleTheme = onePress(() => this.choose({ theme: isDark ? "light" : "dark" }));
    const languageButton = (language: Language, tag: string, name: string) =>
      html`<button lang=${tag} aria-pressed=${this.language === language}
        @click=${() => this.chooseLanguage(language)}>${name}</button>`;
    return html`<header>
      <div class="brand">
        <img src="./icon.svg" alt="" width="28" height="28" />
        <div><h1>Heapglass</h1><p class="note">${this.say(messages.tagline)}</p></div>
      </div>
      <div class="choices">
        ${this.renderExamples()} ${this.renderCollectors()}
      </div>
      <div class="modes">
        <div class="switch" role="group" aria-label=${this.say(messages.mode)}>
          ${MODES.map(
            (mode) => html`<button aria-pressed=${this.mode === mode}
              @click=${() => this.chooseMode(mode)}>${this.say(messages[`${mode}Mode`])}</button>`,
          )}
        </div>
        ${this.renderBuild()}
        <a class="page-link" href="./course/${this.language === "zh" ? "zh-CN" : "en"}/index.html"
          >${this.say(messages.course)}</a>
        <a class="page-link" href="./app.html">${this.say(messages.yourApp)}</a>
      </div>
      <div class="preferences">
        <div class="switch"
          >${languageButton("en", "en", "EN")}${languageButton("zh", "zh-CN", "中文")}</div>
        <button class="theme" aria-label=${this.say(messages.theme)} title=${this.say(messages.theme)}
          aria-pressed=${isDark}
          @click=${toggleTheme}>${icon("contrast")}</button>
        <file-menu .language=${this.language} .doc=${this.doc}
          .exports=${this.mode === "step" && this.doc.player.state.snapshot !== null}></file-menu>
        <share-dialog .language=${this.language} .doc=${this.doc}
          .showing=${this.showing}></share-dialog>
      </div>
      ${saveFailure(this.doc.autosave, this.say)}
      <scenario-dialog .language=${this.language} .doc=${this.doc}></scenario-dialog>
    </header>`;
  }

  private renderMode() {
    const { language, doc, mode, linked } = this;
    const { workbench } = doc.player.engine;
    const outline = doc.player.state.snapshot?.outline;
    if (mode === "live" && workbench && outline) {
      const link = this.links.linkTo(location.href, doc.position, { mode: "live" });
      return html`<live-mode .language=${language} .workbench=${workbench} .link=${link}
        .collector=${outline.collector} .android=${outline.android}
        .preset=${linked?.mode === "live" ? linked.settings : undefined}></live-mode>`;
    }
    return mode === "compare" && outline
      ? html`<compare-mode .language=${language} .doc=${doc}
          .preset=${linked?.mode === "compare" ? linked.compared : undefined}></compare-mode>`
      : html`<step-mode .language=${language} .doc=${doc}></step-mode>`;
  }

  protected override render() {
    // Cached, so that the graph keeps its layout through a visit to another mode.
    return html`${this.renderHeader()}<main>${cache(this.renderMode())}</main>`;
  }
}
