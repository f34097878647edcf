import type { ComparisonRow, Say } from "heapglass/playground";
import { html } from "lit";
import { messages } from "./messages.js";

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
        >${say(row.error ? messages.failed(row.error.line) : messages.ok)}</td>
    </tr>`;
  };
  return html`<div class="figures" tabindex="0" role="group" aria-label=${say(messages.table)}>
    <table>
      <thead>
        <tr>${Object.values(messages.columns).map((name) => html`<th scope="col">${say(name)}</th>`)}</tr>
      </thead>
      <tbody>${rows.map(renderRow)}</tbody>
    </table>
  </div>`;
}
