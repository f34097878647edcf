import { html } from "lit";

/** Strokes on a 16 by 16 grid. */
export const iconPaths = {
  add: "M8 3v10M3 8h10",
  close: "M4.5 4.5l7 7M11.5 4.5l-7 7",
  anchor: "M8 5.5V14M3 9a5 5 0 0 0 10 0M5.5 7.5h5M8 2a1.7 1.7 0 1 0 .01 0",
  arrow: "M3 8h10M9 4l4 4-4 4",
  tidy: "M2 6h4v4H2zM10 2h4v4h-4zM10 10h4v4h-4zM6 8l4-4M6 8l4 4",
  start: "M3.5 3v10M13 3.5L6.5 8l6.5 4.5z",
  back: "M10 3L5 8l5 5",
  forward: "M6 3l5 5-5 5",
  phase: "M3 3l5 5-5 5M8.5 3l5 5-5 5",
  end: "M12.5 3v10M3 3.5L9.5 8 3 12.5z",
  play: "M4.5 2.5L13 8l-8.5 5.5z",
  pause: "M5.5 3v10M10.5 3v10",
  fork: "M8 14V9L3.5 5V2M8 9l4.5-4V2",
  undo: "M5.5 3L2.5 6l3 3M3 6h7a3.5 3.5 0 0 1 0 7H7",
  redo: "M10.5 3l3 3-3 3M13 6H6a3.5 3.5 0 0 0 0 7h3",
  stop: "M4 4h8v8H4z",
  check: "M3 8.5l3.5 3.5L13 4.5",
  warning: "M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.01",
  edit: "M3 13l.7-3L11 2.7 13.3 5 6 12.3zM9.5 4.2l2.3 2.3",
  away: "M7 3.5H3.5v9h9V9M9.5 2.5h4v4M13.5 2.5L8 8",
  file: "M4 2h5l3.5 3.5V14H4zM9 2v3.5h3.5",
  list: "M2.5 4h.01M2.5 8h.01M2.5 12h.01M5.5 4h8M5.5 8h8M5.5 12h8",
  download: "M8 2v8M5 7.5l3 3 3-3M3 13.5h10",
  delete: "M3 4.5h10M6.5 4.5v-2h3v2M4.5 4.5l.5 9h6l.5-9",
  share: "M8 10V2M5 4.5L8 2l3 2.5M3 8v5.5h10V8",
  generate: "M6 2h4v3.5H6zM2 10.5h4V14H2zM10 10.5h4V14h-4zM7 5.5l-3 5M9 5.5l3 5",
  breakIt: "M9 1.5L3.5 9H8l-1 5.5L12.5 7H8z",
  contrast: "M8 2a6 6 0 1 0 .01 0M8 2v12M10.5 3v10M12.5 4.5v7",
} as const;

export type IconName = keyof typeof iconPaths;

export function icon(name: IconName) {
  return html`<svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
    <path d=${iconPaths[name]}></path>
  </svg>`;
}
