import { css } from "lit";

export const rowStyles = css`
  .table {
    display: flex;
    padding: 0 10px 0 12px;
    font-size: 11px;
  }
  /* With no height but its width, which the drawing needs to know as soon as it is back. */
  .table[hidden] {
    height: 0;
    overflow: hidden;
    visibility: hidden;
  }
  .legend {
    flex: none;
    width: 72px;
    color: var(--hg-muted);
  }
  .legend .row {
    display: flex;
    align-items: center;
    white-space: nowrap;
  }
  .legend [title] {
    cursor: help;
  }
  .scroller {
    position: relative;
    display: flex;
    flex: 1;
    gap: 14px;
    min-width: 0;
    padding: 0 3px 8px;
    overflow-x: auto;
    scrollbar-width: thin;
  }
  .space {
    flex: none;
  }
  .stretches {
    display: flex;
  }
  .stretch {
    position: relative;
    flex: none;
  }
  .gap {
    flex: none;
    width: 14px;
    padding-top: 26px;
    color: var(--hg-muted);
    text-align: center;
  }

  .row {
    position: relative;
    height: 17px;
    margin-bottom: 3px;
  }
  .row.title {
    height: 19px;
    margin: 0;
  }
  .row.addresses {
    height: 14px;
    margin: 0;
  }
  .row.objects {
    height: 38px;
  }
  .space .title {
    width: 0;
    min-width: 100%;
    border-bottom: 2px solid var(--hue);
    color: var(--hue);
  }
  .title span {
    position: sticky;
    left: 0;
    display: inline-block;
    max-width: 100%;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .cell {
    position: absolute;
    top: 0;
    height: 100%;
    overflow: clip;
    line-height: 15px;
    text-align: center;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  /* A cell can be far wider than the view, and its label stays in sight. */
  .cell > .label {
    position: sticky;
    right: 0;
    left: 0;
    display: inline-block;
    max-width: 100%;
    padding: 0 4px;
    overflow: hidden;
    text-overflow: ellipsis;
    vertical-align: top;
  }
  .addresses .cell {
    color: var(--hg-muted);
    font: 9.5px / 14px var(--hg-mono);
    text-align: left;
  }
  .stretch .objects,
  .entries {
    border-radius: 3px;
    background: var(--hg-well);
  }

  .block {
    display: grid;
    grid-template: 100% / 100%;
    place-items: center;
    border: 1px solid var(--rim);
    border-radius: 3px;
    background: var(--fill);
    color: var(--ink);
    font-size: 10px;
    font-weight: 600;
    letter-spacing: -0.02em;
    cursor: pointer;
  }
  .block span {
    max-width: 100%;
    max-height: 100%;
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .upright span {
    font-size: 9.5px;
    line-height: 10px;
    writing-mode: vertical-rl;
  }
  .block.freed,
  .block.lost,
  .block.old-copy {
    border-style: dashed;
    font-weight: 400;
  }
  .block.freed {
    text-decoration: line-through;
  }
  .block.old-copy {
    --fill: color-mix(in srgb, var(--hg-active) 14%, var(--hg-panel));
    --rim: var(--hg-warning);
    --ink: var(--hg-warning);
    line-height: 12px;
  }
  .block.cut {
    border-right-style: dotted;
    border-radius: 3px 0 0 3px;
  }
  .chunk {
    background: repeating-linear-gradient(135deg, var(--hg-line) 0 1px, transparent 1px 5px);
  }
  .slot {
    border: 1px dotted var(--hg-edge);
    border-radius: 3px;
    opacity: 0.55;
  }
  .run-header {
    border-radius: 3px;
    background: color-mix(in srgb, var(--hg-edge) 14%, var(--hg-panel));
    color: var(--hg-muted);
    font-size: 10px;
    line-height: 38px;
  }
  .missing {
    position: absolute;
    top: 0;
    z-index: 1;
    height: 100%;
    border: 1.5px dashed var(--hg-danger);
    border-radius: 3px;
    background: repeating-linear-gradient(
      45deg,
      color-mix(in srgb, var(--hg-danger) 28%, transparent) 0 1px,
      color-mix(in srgb, var(--hg-panel) 30%, transparent) 1px 6px
    );
    pointer-events: none;
  }
  .finger {
    position: absolute;
    top: 14px;
    bottom: 0;
    z-index: 3;
    width: 2px;
    margin-left: -1px;
    background: var(--hg-accent);
    pointer-events: none;
  }
  .stretch:has(.finger) {
    padding-bottom: 13px;
  }
  .finger span {
    position: absolute;
    padding: 0 4px;
    font-size: 10px;
    font-weight: 650;
    line-height: 13px;
    white-space: nowrap;
    bottom: 0;
    min-width: 60px;
    background: var(--hg-accent);
    color: var(--hg-on-accent);
    text-align: center;
  }
  .near-end span {
    right: 0;
  }
  .touched:not(.old-copy) {
    z-index: 1;
    outline: 2px solid var(--hg-active);
  }
  .stretch .cell.lit {
    z-index: 2;
    outline: 2px solid var(--hg-accent);
  }
  .beam {
    position: absolute;
    top: 14px;
    bottom: 3px;
    z-index: 1;
    background: color-mix(in srgb, var(--hg-accent) 22%, transparent);
    pointer-events: none;
  }

  .bits {
    background:
      linear-gradient(90deg, light-dark(#eaedf2, #272d39) calc(100% - 1px), transparent 0) 0 0 /
      var(--slot) 100%;
  }
  .bit {
    border-radius: 2px;
    background: var(--hg-root);
    color: var(--hg-panel);
    font: 700 10px / 17px var(--hg-mono);
    text-overflow: clip;
  }
  .bit.new {
    animation: flip var(--hg-motion);
  }
  .mark:not(.bound) .bit {
    background: var(--hg-ink);
  }
  .bits.bound {
    height: 37px;
    background-repeat: repeat-x;
    background-size: var(--slot) 24px;
    outline: 1.5px solid var(--hg-root);
    border-radius: 2px;
  }
  .zero {
    border-radius: 2px;
    color: var(--hg-ink);
    font: 10px / 17px var(--hg-mono);
  }
  .bound :is(.bit, .zero) {
    height: 24px;
    line-height: 24px;
  }
  .tie {
    position: sticky;
    left: 0;
    width: fit-content;
    padding: 24px 3px 0;
    color: var(--hg-root);
    font-size: 10px;
    font-weight: 650;
    line-height: 13px;
    white-space: nowrap;
  }
  .immune {
    position: absolute;
    left: 64px;
    color: var(--hue);
    font-size: 10px;
    font-weight: 650;
    line-height: 14px;
  }
  .absent {
    overflow: hidden;
    color: var(--hg-muted);
    font-size: 10px;
    text-overflow: ellipsis;
    white-space: nowrap;
  }

  .card,
  .entry,
  .unit {
    border: 1px solid var(--hg-line);
    border-radius: 3px;
    color: var(--hg-muted);
    transition: background var(--hg-motion);
  }
  .card.dirty {
    border-color: var(--hg-danger);
    background: color-mix(in srgb, var(--hg-danger) 15%, var(--hg-panel));
    color: var(--hg-danger);
    font-weight: 650;
  }
  .card.aged {
    border: 1px dashed var(--hg-warning);
    background: color-mix(in srgb, var(--hg-active) 18%, var(--hg-panel));
    color: var(--hg-warning);
    font-weight: 650;
  }
  .entry {
    border-color: var(--hue);
    background: color-mix(in srgb, var(--hue) 10%, var(--hg-panel));
    color: var(--hue);
  }
  .unit {
    font-size: 10px;
    text-align: left;
  }
  .share {
    position: absolute;
    bottom: 0;
    left: 0;
    height: 2px;
    background: currentColor;
  }
  .run,
  .tlab {
    border-color: var(--hue);
    color: var(--hue);
  }
  .tlab {
    background: color-mix(in srgb, var(--hue) 10%, var(--hg-panel));
  }
  .top {
    color: var(--hue);
    text-align: left;
  }
  .page.absent-page {
    border: 1px dashed var(--hg-danger);
    color: var(--hg-danger);
    font-weight: 650;
  }
  .region.to-space {
    border-color: var(--hg-root);
    color: var(--hg-root);
  }
  .region.from-space {
    border: 1px dashed var(--hg-warning);
    background: color-mix(in srgb, var(--hg-active) 14%, var(--hg-panel));
    color: var(--hg-warning);
  }
  .region.unevac-from-space {
    border-color: var(--hg-image);
    color: var(--hg-image);
  }
  @keyframes flip {
    from {
      transform: scaleY(0);
    }
  }
`;
