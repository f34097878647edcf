import { css } from "lit";

export const styles = css`
  .bar {
    flex-wrap: wrap;
  }
  .toggle {
    color: var(--hg-muted);
    font-size: 11px;
  }
  .toggle::before {
    content: "";
    width: 8px;
    height: 8px;
    border: 1.5px solid var(--hue);
    border-radius: 2px;
  }
  .toggle[aria-pressed="true"] {
    color: var(--hg-ink);
  }
  .toggle[aria-pressed="true"]::before {
    background: var(--hue);
  }
  .foot {
    min-height: 24px;
    margin-top: auto;
    padding: 0 12px 5px;
  }

  .table {
    display: flex;
    padding: 0 10px 0 12px;
    font-size: 11px;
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
    overflow: hidden;
    line-height: 15px;
    text-align: center;
    text-overflow: ellipsis;
    white-space: nowrap;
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
    transition: background var(--hg-motion);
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
  .finger span,
  .missing span {
    position: absolute;
    padding: 0 4px;
    font-size: 10px;
    font-weight: 650;
    line-height: 13px;
    white-space: nowrap;
  }
  .stretch:has(.finger) {
    padding-bottom: 13px;
  }
  .finger span {
    bottom: 0;
    min-width: 60px;
    background: var(--hg-accent);
    color: var(--hg-on-accent);
    text-align: center;
  }
  .near-end span {
    right: 0;
  }
  .missing span {
    top: -15px;
    right: 0;
    padding-right: 0;
    color: var(--hg-danger);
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
    animation: flip var(--hg-motion);
  }
  .mark:not(.bound) .bit {
    background: var(--hg-ink);
  }
  .bits.bound {
    height: 37px;
    outline: 1.5px solid var(--hg-root);
    border-radius: 2px;
  }
  .bound .bit {
    line-height: 37px;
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
  .region {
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
  .region {
    width: 100%;
    padding: 0 4px;
    text-align: left;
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
