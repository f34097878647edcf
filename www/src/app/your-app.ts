import { icon, type Language, onePress, text } from "heapglass/playground";
import { html, nothing, type PropertyValues } from "lit";
import { customElement, state } from "lit/decorators.js";
import { messages as frameWords } from "../messages.js";
import { PagePart } from "../page-part.js";
import { loadPreferences, savePreferences } from "../storage/preferences.js";

/** Each tab's code is fetched when it is first shown. */
const TABS = {
  logcat: { name: text("Logcat", "Logcat 日志"), load: () => import("./logcat/logcat-tab.js") },
  dump: { name: text("Heap dump", "堆转储"), load: () => import("./dump/dump-tab.js") },
};
type Tab = keyof typeof TABS;
const TAB_IDS = Object.keys(TABS) as Tab[];

const messages = {
  local: text("Read in your browser. Nothing is uploaded.", "只在浏览器中读取，不会上传。"),
  playground: text("Playground", "Playground"),
  notLoaded: text(
    "This part of the page could not be loaded. Check the connection, and reload.",
    "页面的这一部分加载失败。请检查网络后刷新。",
  ),
};

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const tabInAddress = (): Tab => (location.hash === "#dump" ? "dump" : "logcat");

/**
 * The page for a user's own log or heap dump. A tab stays in the page once it has been shown, so
 * that it keeps its file. It is given `language`, and is `hidden` while the other one is in front.
 */
@customElement("your-app")
export class YourApp extends PagePart {
  @state() private tab = tabInAddress();
  @state() private chosen = loadPreferences();
  @state() private failed: Tab | null = null;

  constructor() {
    super();
    this.language = this.chosen.language ?? (navigator.language.startsWith("zh") ? "zh" : "en");
    systemIsDark.addEventListener("change", () => this.requestUpdate());
    addEventListener("hashchange", () => {
      this.tab = tabInAddress();
    });
  }

  protected override updated(changed: PropertyValues): void {
    const { tab } = this;
    if (changed.has("tab")) {
      TABS[tab].load().catch(() => {
        this.failed = tab;
      });
    }
    document.title = `${this.say(TABS[tab].name)} · ${this.say(frameWords.yourApp)} · Heapglass`;
    if (!changed.has("chosen")) return;
    document.documentElement.lang = this.language === "zh" ? "zh-CN" : "en";
    document.documentElement.style.colorScheme = this.chosen.theme ?? "";
  }

  private choose(change: Partial<typeof this.chosen>): void {
    this.chosen = { ...this.chosen, ...change };
    this.language = change.language ?? this.language;
    savePreferences(change);
  }

  private renderPreferences() {
    const isDark = this.chosen.theme ? this.chosen.theme === "dark" : systemIsDark.matches;
    const languageButton = (language: Language, tag: string, name: string) =>
      html`<button lang=${tag} aria-pressed=${this.language === language}
        @click=${() => this.choose({ language })}>${name}</button>`;
    return html`<div class="preferences">
      <a class="page-link" href="./">${this.say(messages.playground)}</a>
      <div class="switch"
        >${languageButton("en", "en", "EN")}${languageButton("zh", "zh-CN", "中文")}</div>
      <button class="theme" aria-label=${this.say(frameWords.theme)}
        title=${this.say(frameWords.theme)} aria-pressed=${isDark}
        @click=${onePress(() => this.choose({ theme: isDark ? "light" : "dark" }))}
        >${icon("contrast")}</button>
    </div>`;
  }

  protected override render() {
    const { language, tab } = this;
    return html`<header>
        <div class="brand">
          <img src="./icon.svg" alt="" width="28" height="28" />
          <div>
            <h1>${this.say(frameWords.yourApp)}</h1>
            <p class="note">${this.say(messages.local)}</p>
          </div>
        </div>
        <nav class="modes">
          <div class="switch">
            ${TAB_IDS.map(
              (id) => html`<a href="#${id}" aria-current=${id === tab ? "page" : "false"}
                >${this.say(TABS[id].name)}</a>`,
            )}
          </div>
        </nav>
        ${this.renderPreferences()}
      </header>
      <main>
        ${this.failed === tab ? html`<p class="wrong" role="alert">${this.say(messages.notLoaded)}</p>` : nothing}
        <logcat-tab .language=${language} ?hidden=${tab !== "logcat"}></logcat-tab>
        <dump-tab .language=${language} ?hidden=${tab !== "dump"}></dump-tab>
      </main>`;
  }
}
