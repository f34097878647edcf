import { css } from "lit";

/** The colours and fonts that every view reads. They follow the host's `color-scheme`. */
export const theme = css`
  :root,
  :host {
    --hg-page: light-dark(#eef0f4, #0e1116);
    --hg-panel: light-dark(#ffffff, #181c24);
    --hg-well: light-dark(#f4f6f9, #20252f);
    --hg-line: light-dark(#dce0e7, #313947);
    --hg-ink: light-dark(#1b2230, #e7eaf0);
    --hg-muted: light-dark(#555f70, #a2acbc);
    --hg-edge: light-dark(#687386, #8f9bae);
    --hg-accent: light-dark(#0b5cd0, #7db6ff);
    --hg-on-accent: light-dark(#ffffff, #0b1626);
    --hg-root: light-dark(#0b6e4d, #5ad6a6);
    --hg-active: light-dark(#f5a30b, #fbbf24);
    --hg-warning: light-dark(#944b00, #f6b85c);
    --hg-danger: light-dark(#b81f35, #ff8f9c);
    --hg-image: light-dark(#6b43c2, #bba2ff);
    --hg-zygote: light-dark(#7d5c00, #e0c060);
    --hg-allocation: light-dark(#1c5fb8, #85b8f7);
    --hg-non-moving: light-dark(#08697a, #62cfe0);
    --hg-large-object: light-dark(#a12f79, #f29ad2);
    --hg-sans:
      system-ui, -apple-system, "Segoe UI", Roboto, "PingFang SC", "Microsoft YaHei",
      "Noto Sans CJK SC", sans-serif;
    --hg-mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
    --hg-motion: 320ms;
  }
  @media (prefers-reduced-motion: reduce) {
    :root,
    :host {
      --hg-motion: 0s;
    }
  }
`;

/** Buttons, menus and small print, for the views and for a page built around them. */
export const controls = css`
  * {
    box-sizing: border-box;
  }
  button,
  select {
    min-height: 30px;
    padding: 0 10px;
    border: 1px solid var(--hg-line);
    border-radius: 7px;
    background: var(--hg-panel);
    color: var(--hg-ink);
    font: inherit;
    cursor: pointer;
  }
  button {
    display: inline-flex;
    gap: 6px;
    align-items: center;
    justify-content: center;
    white-space: nowrap;
  }
  button:hover:not([aria-disabled="true"]),
  select:hover:enabled {
    border-color: var(--hg-accent);
  }

  button[aria-disabled="true"],
  select:disabled {
    opacity: 0.45;
    cursor: default;
  }
  button.quiet {
    min-height: 26px;
    padding: 0 7px;
    border-color: transparent;
    background: none;
    font-size: 12px;
  }
  :focus-visible {
    outline: 2px solid var(--hg-accent);
    outline-offset: 1px;
  }
  /* The option that shows is not chosen yet: see onChoice. */
  select[data-browsing] {
    outline: 2px dashed var(--hg-accent);
    font-style: italic;
  }
  h2,
  h3 {
    margin: 0;
    font-size: 12px;
    font-weight: 650;
  }
  h3 {
    color: var(--hg-muted);
  }
  code {
    font-family: var(--hg-mono);
  }
  .bar {
    display: flex;
    flex: none;
    gap: 4px;
    align-items: center;
    min-height: 34px;
    padding: 0 6px 0 12px;
  }
  .bar h2 {
    margin-right: auto;
    white-space: nowrap;
  }
  .note {
    margin: 0;
    color: var(--hg-muted);
    font-size: 12px;
  }
  .icon {
    flex: none;
    width: 16px;
    height: 16px;
    fill: none;
    stroke: currentColor;
    stroke-width: 1.6;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .tag {
    padding: 1px 7px;
    border-radius: 9px;
    background: color-mix(in srgb, currentColor 9%, transparent);
    font-size: 11px;
    font-weight: 600;
    white-space: nowrap;
  }
`;

/** For a view that stacks a title bar over its content, where a `.viewport` takes the spare room. */
export const column = css`
  :host {
    display: flex;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }
  .viewport {
    position: relative;
    flex: 1;
    margin: 0 8px;
  }
`;

/** An object looks the same wherever it is drawn: these classes set its fill, ink and rim. */
export const objectLook = css`
  .object {
    --fill: color-mix(in srgb, var(--hue) 14%, var(--hg-panel));
    --ink: var(--hg-ink);
    --rim: var(--hue);
  }
  .object.white {
    --fill: #ffffff;
    --ink: #1b2230;
    --rim: #8590a2;
  }
  .object.grey {
    --fill: #a9b1bf;
    --ink: #10141c;
    --rim: #5b6576;
  }
  .object.black {
    --fill: light-dark(#1b2230, #030407);
    --ink: #ffffff;
    --rim: light-dark(#1b2230, #aab4c5);
  }
  .object.freed {
    --fill: var(--hg-panel);
    --ink: var(--hg-muted);
    --rim: color-mix(in srgb, var(--hg-edge) 60%, transparent);
  }
  .object.lost {
    --fill: color-mix(in srgb, var(--hg-danger) 10%, var(--hg-panel));
    --ink: var(--hg-danger);
    --rim: var(--hg-danger);
  }
  [data-space="image"] {
    --hue: var(--hg-image);
  }
  [data-space="zygote"] {
    --hue: var(--hg-zygote);
  }
  [data-space="allocation"] {
    --hue: var(--hg-allocation);
  }
  [data-space="non-moving"] {
    --hue: var(--hg-non-moving);
  }
  [data-space="large-object"] {
    --hue: var(--hg-large-object);
  }
`;
