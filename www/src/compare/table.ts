import type { ComparisonRow } from "heapglass/playground";
import { html } from "lit";
import type { Say } from "../panes/scene.js";
import { words } from "./words.js";

const FIGURES = [
  "cycles",
  "pauses",
  "longest_pause_us",
  "objects_scanned",
  "bytes_copied",
  "peak_footprint",
  "floating_garbage",
] as const;

/** The table of `heapglass compare`. Among all collectors, the two on show stand out. */
export function comparisonTable(rows: ComparisonRow[], sides: string[], say: Say) {
  const renderRow = (row: ComparisonRow) => {
    const standsOut = rows.length > sides.length && sides.includes(row.collector);
    return html`<tr class=${standsOut ? "shown" : ""}>
      <th scope="row">${row.collector}</th>
      <td>${row.android}</td>
      ${FIGURES.map((figure) => html`<td>${row[figure].toLocaleString("en")}</td>`)}
      <td class=${row.error ? "wrong" : ""}
        >${say(row.error ? words.failed(row.error.line) : words.ok)}</td>
    </tr>`;
  };
  return html`<div class="figures" tabindex="0" role="group" aria-label=${say(words.table)}>
    <table>
      <thead>
        <tr>${Object.values(words.columns).map((name) => html`<th scope="col">${say(name)}</th>`)}</tr>
      </thead>
      <tbody>${rows.map(renderRow)}</tbody>
    </table>
  </div>`;
}
