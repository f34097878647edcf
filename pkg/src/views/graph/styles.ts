import { css } from "lit";

export const styles = css`
  .scroller {
    position: absolute;
    inset: 0;
    overflow: auto;
    contain: strict;
    scrollbar-width: thin;
  }
  .canvas {
    display: block;
    user-select: none;
    -webkit-user-select: none;
  }
  .canvas.vacant {
    cursor: copy;
  }
  .picking .node,
  :host([readonly]) .node {
    cursor: pointer;
    touch-action: auto;
  }
  .canvas.dragging,
  .canvas.dragging * {
    cursor: grabbing;
  }
  text {
    text-anchor: middle;
    fill: var(--hg-ink);
  }
  .lane,
  .place,
  .pill,
  .slot {
    transition: transform var(--hg-motion);
  }
  .lane rect {
    fill: color-mix(in srgb, var(--hue) 6%, var(--hg-panel));
    stroke: color-mix(in srgb, var(--hue) 14%, transparent);
    transition:
      fill calc(var(--hg-motion) * 3),
      height var(--hg-motion);
  }
  .lane text,
  .roots-title {
    fill: var(--hue, var(--hg-root));
    font-size: 11px;
    font-weight: 650;
  }
  .lane text {
    text-anchor: end;
  }
  .lane tspan {
    font-weight: 400;
  }

  .node {
    outline: none;
    cursor: grab;
    animation: appear var(--hg-motion);
  }
  .body {
    fill: var(--fill);
    stroke: var(--rim);
    stroke-width: 1.3;
    transition:
      fill var(--hg-motion),
      stroke var(--hg-motion);
  }
  .freed .body {
    transition-duration: calc(var(--hg-motion) * 3);
    transition-property: fill, stroke, fill-opacity;
  }
  /* Hundreds of transitions at once would repaint the whole graph for each frame of them. */
  .dense :is(.body, .arrow, .slot, .place) {
    transition: none;
  }
  .halo {
    fill: none;
    stroke-width: 3;
  }
  .touched .halo {
    stroke: var(--hg-active);
  }
  .lit .halo,
  .node:focus-visible .halo {
    stroke: var(--hg-accent);
    stroke-width: 2;
  }
  .label {
    fill: var(--ink);
    font-size: 13px;
    font-weight: 650;
  }
  .label.long {
    font-size: 10px;
  }
  .caption {
    fill: var(--ink);
    font-size: 9.5px;
    fill-opacity: 0.8;
  }
  .freed .body,
  .lost .body {
    stroke-dasharray: 4 3;
  }
  .freed .body {
    fill-opacity: 0.3;
  }
  .freed .label {
    font-weight: 400;
    text-decoration: line-through;
  }
  .glyph circle {
    fill: none;
    stroke: var(--ink);
  }
  .glyph path {
    fill: var(--ink);
  }
  .young {
    fill: var(--ink);
  }
  .forwarding rect {
    fill: color-mix(in srgb, var(--hg-active) 14%, var(--hg-panel));
    stroke: var(--hg-warning);
    stroke-dasharray: 3 2;
  }
  .forwarding text {
    fill: var(--hg-warning);
    font-size: 8.5px;
  }
  .forwarding path {
    fill: none;
    stroke: var(--hg-warning);
    stroke-width: 1.4;
    marker-end: url(#from-space);
  }
  .breakpoint {
    fill: var(--hg-danger);
    stroke: var(--hg-panel);
  }
  .mark circle {
    fill: var(--hg-accent);
    stroke: var(--hg-panel);
  }
  .mark path {
    fill: none;
    stroke: var(--hg-panel);
    stroke-width: 2.2;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .mark.open circle {
    fill: var(--hg-panel);
    stroke: var(--hg-edge);
  }
  .mark.right circle {
    fill: var(--hg-root);
  }
  .mark:is(.wrong, .missed) circle {
    fill: var(--hg-danger);
  }
  .wipe {
    fill: var(--hue);
    opacity: 0;
  }
  .dense :is(.lane text, .roots-title, .pill text:not(.kind)) {
    font-size: 15px;
  }
  .dense .glyph circle {
    fill: var(--fill);
  }
  .dense .young {
    stroke: var(--fill);
    stroke-width: 2;
    paint-order: stroke;
  }
  .dense .label:not(.long) {
    font-size: 14px;
    font-weight: 500;
  }
  .vacancy {
    pointer-events: none;
  }
  .vacancy rect {
    fill: none;
    stroke: var(--hg-accent);
    stroke-dasharray: 4 4;
    opacity: 0.6;
  }
  .vacancy text {
    fill: var(--hg-accent);
    font-size: 20px;
  }

  .link {
    --stroke: var(--hg-edge);
    --head: url(#plain);
  }
  .link.root {
    --stroke: var(--hg-root);
    --head: url(#root);
  }
  .link.lit {
    --stroke: var(--hg-accent);
    --head: url(#lit);
  }
  .link.from-space {
    --stroke: var(--hg-warning);
    --head: url(#from-space);
  }
  .link.dangling {
    --stroke: var(--hg-danger);
    --head: url(#dangling);
  }
  #plain {
    fill: var(--hg-edge);
  }
  #root {
    fill: var(--hg-root);
  }
  #lit {
    fill: var(--hg-accent);
  }
  #from-space {
    fill: var(--hg-warning);
  }
  #dangling {
    fill: var(--hg-danger);
  }
  .arrow {
    fill: none;
    stroke: var(--stroke);
    stroke-width: 1.4;
    marker-end: var(--head);
    transition: d var(--hg-motion);
    pointer-events: none;
  }
  .draft .arrow {
    transition: none;
  }
  .from-space .arrow,
  .dangling .arrow,
  .draft .arrow {
    stroke-dasharray: 5 3;
  }
  .weak .arrow {
    stroke-width: 1.8;
    stroke-dasharray: 0.1 4;
    stroke-linecap: round;
    marker-end: url(#weak);
  }
  .soft .arrow {
    stroke-dasharray: 6 4;
  }
  .finalizer .arrow {
    stroke-dasharray: 6 4 0.1 4;
  }
  .phantom .arrow {
    stroke-dasharray: 0.1 7;
  }
  .bundle .arrow {
    stroke-width: 2.6;
  }
  .runtime:not(.lit, :hover, .from-space, .dangling) .arrow {
    stroke-width: 0.8;
    stroke-opacity: 0.7;
  }
  :is(.runtime, .dense .link):not(.lit, :hover, .from-space, .dangling, .weak) .slot {
    display: none;
  }
  #weak {
    fill: var(--hg-panel);
    stroke: var(--hg-edge);
    stroke-width: 1.2;
  }
  .link.dead {
    opacity: 0.25;
  }
  .grip {
    fill: none;
    stroke: transparent;
    stroke-width: 14;
  }
  .slot text {
    fill: var(--hg-muted);
    stroke: var(--hg-well);
    stroke-width: 3;
    paint-order: stroke;
    font-size: 10px;
  }
  .from-space .slot text,
  .dangling .slot text {
    fill: var(--stroke);
  }

  .pill rect {
    fill: color-mix(in srgb, var(--hg-root) 10%, var(--hg-panel));
    stroke: var(--hg-root);
  }
  .pill text {
    fill: var(--hg-root);
    font-size: 11.5px;
    font-weight: 650;
  }
  .pill .kind {
    font-size: 8.5px;
    font-weight: 400;
  }

  .handle {
    display: none;
    cursor: pointer;
  }
  .handle .reach {
    fill: transparent;
  }
  .handle .disc {
    fill: var(--hg-panel);
    stroke: currentColor;
  }
  .handle path {
    fill: none;
    stroke: currentColor;
    stroke-width: 1.8;
    stroke-linecap: round;
  }
  .handle.remove {
    color: var(--hg-danger);
  }
  .handle.anchor {
    color: var(--hg-root);
  }
  .handle.pull {
    color: var(--hg-accent);
    cursor: grab;
  }
  .handle.on .disc {
    fill: var(--hg-root);
  }
  .handle.on path {
    stroke: var(--hg-panel);
  }
  .place .handle,
  .pill:hover .handle,
  .link:hover .handle {
    display: inline;
  }
  .dense .anchor > * {
    scale: 0.7;
  }
  .picking .handle.pull,
  .canvas.dragging .handle.pull {
    visibility: hidden;
  }

  @keyframes appear {
    from {
      opacity: 0;
      transform: scale(0.6);
    }
  }
`;
