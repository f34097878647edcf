import { css, unsafeCSS } from "lit";
import { noticeStyles } from "../views/notices.js";
import { controls, theme } from "../views/theme.js";

const sheets = new Map<string, CSSStyleSheet>();

/** Adds the styles of a part that is loaded on demand to the shadow root that `node` is in. */
export function adoptStyles(node: Node, text: string): void {
  const root = node.getRootNode();
  const sheet = sheets.get(text) ?? new CSSStyleSheet();
  if (!sheets.has(text)) sheet.replaceSync(text);
  sheets.set(text, sheet);
  if (root instanceof ShadowRoot && !root.adoptedStyleSheets.includes(sheet)) {
    root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
  }
}

/** Nothing of the page comes in but its colour scheme and the five `--heap-glass-*` variables. */
const boundary = css`
  :host {
    all: initial;
    display: block;
    direction: ltr;
    visibility: inherit;
    pointer-events: inherit;
    color-scheme: inherit;
    --hue: initial;
    --own-accent: var(--hg-accent);
    --own-on-accent: var(--hg-on-accent);
    --own-panel: var(--hg-panel);
    --own-well: var(--hg-well);
    --own-ink: var(--hg-ink);
    --own-muted: var(--hg-muted);
    --own-sans: var(--hg-sans);
    /* Each of these is invalid, and so falls back, unless the page sets its variable. */
    --page-on-accent: oklch(from var(--heap-glass-accent) clamp(0, (0.6 - l) * 1000, 1) 0 0);
    --page-well: color-mix(in srgb, var(--heap-glass-background), gray 7%);
    --page-muted: color-mix(in srgb, var(--heap-glass-text) 80%, var(--heap-glass-background, var(--hg-panel)));
  }
  .frame {
    --hg-accent: var(--heap-glass-accent, var(--own-accent));
    --hg-on-accent: var(--page-on-accent, var(--own-on-accent));
    --hg-panel: var(--heap-glass-background, var(--own-panel));
    --hg-well: var(--page-well, var(--own-well));
    --hg-ink: var(--heap-glass-text, var(--own-ink));
    --hg-muted: var(--page-muted, var(--own-muted));
    --hg-sans: var(--heap-glass-font, var(--own-sans));
    position: relative;
    isolation: isolate;
    overflow: clip;
    border: 1px solid var(--hg-line);
    border-radius: var(--heap-glass-radius, 10px);
    background: var(--hg-panel);
    color: var(--hg-ink);
    font: 13px / 1.4 var(--hg-sans);
    text-size-adjust: 100%;
    -webkit-text-size-adjust: 100%;
  }
  .frame.light {
    color-scheme: light;
  }
  .frame.dark {
    color-scheme: dark;
  }
  .frame.auto {
    color-scheme: light dark;
  }
`;

const layout = css`
  /* Every pane has a rule above it and at its left. The outer ones lie under the frame's edge. */
  .panes {
    display: flex;
    flex-wrap: wrap;
    margin: -1px 0 0 -1px;
    container-type: inline-size;
  }
  .panes:focus-visible {
    outline: none;
  }
  .panes:focus-visible::after {
    content: "";
    position: absolute;
    inset: 1px 0 0 1px;
    border: 2px solid var(--hg-accent);
    border-radius: var(--heap-glass-radius, 10px);
    pointer-events: none;
  }
  .pane {
    position: relative;
    flex: 1 1 100%;
    min-width: 0;
    border: solid var(--hg-line);
    border-width: 1px 0 0 1px;
  }
  .pane .pane {
    border: none;
  }
  .graph {
    flex: 4 1 420px;
  }
  .source {
    flex: 1 1 250px;
  }
  :is(.phases, .stacks, .threads) {
    flex: 1 1 230px;
  }
  [data-steady] {
    box-sizing: content-box;
  }
  .probe {
    position: absolute;
    inset: 0 0 auto;
    visibility: hidden;
  }
  hg-memory {
    padding-top: 4px;
  }
  hg-narration {
    padding-bottom: 10px;
  }
  [data-steady] :is(hg-stacks, hg-threads) {
    padding: 8px 12px;
    font-size: 12px;
  }
  .phases {
    min-height: 190px;
  }
  .phases > * {
    position: absolute;
    inset: 8px 0 4px;
  }
  .phases > .note,
  .logcat {
    padding: 2px 12px;
  }
  .waiting {
    display: grid;
    place-items: center;
    height: calc(var(--expected-height) - 1px);
    color: var(--hg-muted);
  }
  .notices {
    position: absolute;
    inset: 40px 4% auto;
  }
  .notice.running {
    inset: 0 auto auto;
  }
  button.primary {
    border-color: var(--hg-accent);
    background: var(--hg-accent);
    color: var(--hg-on-accent);
  }
  a {
    display: inline-flex;
    gap: 3px;
    align-items: center;
    min-height: 26px;
    color: var(--hg-accent);
  }
  a .icon {
    width: 13px;
  }
`;

const bars = css`
  .deck,
  .tools,
  .edits {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
  }
  .deck {
    gap: 6px 14px;
    padding: 8px 12px;
  }
  .transport {
    display: flex;
    gap: 4px;
  }
  .transport button {
    height: 32px;
    padding: 0 8px;
  }
  .transport .play {
    width: 82px;
    font-weight: 650;
  }
  .slider {
    display: flex;
    flex: 1 1 180px;
    gap: 10px;
    align-items: center;
  }
  .slider input {
    flex: 1;
    width: 0;
    height: 24px;
    margin: 0;
    accent-color: var(--hg-accent);
  }
  .count {
    font-size: 12px;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
  hg-timeline {
    flex: 1 1 340px;
  }
  .tools {
    gap: 0 12px;
    padding: 3px 12px;
    background: var(--hg-well);
    font-size: 12px;
  }
  .edits {
    margin: 0 auto 0 -7px;
  }
  .tools .note:first-child {
    margin-right: auto;
  }
  @container (max-width: 480px) {
    .transport,
    .transport button {
      flex: 1 1 auto;
    }
    .slider,
    .edits {
      flex-basis: 100%;
    }
    .tools .note {
      margin-right: auto;
    }
  }
`;

const messages = css`
  .error {
    display: flex;
    gap: 8px;
    padding: 10px 12px;
    background: color-mix(in srgb, var(--hg-danger) 7%, var(--hg-panel));
    overflow-wrap: anywhere;
  }
  .error .icon {
    margin-top: 1px;
    color: var(--hg-danger);
  }
  .error p {
    margin: 0;
  }
  .early {
    visibility: hidden;
  }
  pre {
    margin: 6px 0 0;
    font: 12px / 1.6 var(--hg-mono);
    white-space: pre-wrap;
  }
  mark {
    background: none;
    color: var(--hg-danger);
    text-decoration: underline wavy;
    text-underline-offset: 3px;
  }
  .invitation {
    display: flex;
    flex-wrap: wrap;
    gap: 8px 16px;
    align-items: center;
    justify-content: space-between;
    padding: 12px;
  }
  .invitation p {
    margin: 0;
  }
  hg-live-pane .unavailable {
    max-width: none;
    margin: 0;
    padding: 12px;
  }
  hg-live-pane .unavailable h2 {
    font-size: 14px;
  }
  /* Advice for whoever runs the site, which a lesson's reader does not. */
  .unavailable :is(.note, pre) {
    display: none;
  }
  .unavailable p {
    margin: 4px 0 0;
  }
  live-mode {
    margin: 8px;
  }
  hg-live-pane .living {
    min-height: 560px;
  }
  .living .panel {
    min-width: 0;
    border: 1px solid var(--hg-line);
    border-radius: 8px;
  }
  @container (min-width: 984px) {
    hg-live-pane .living {
      height: 620px;
    }
  }
`;

export const styles = [theme, controls, unsafeCSS(noticeStyles), boundary, layout, bars, messages];
