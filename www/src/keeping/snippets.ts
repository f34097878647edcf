/** The HTML that puts a moment into another page. */

/** Of an element with the default views, all but the graph's picture, in a usual text column. */
const AROUND_THE_GRAPH = 270;
export const COLUMN_WIDTH = 720;

function escaped(text: string): string {
  return text.replace(/[&<>"{}]/g, (character) => ENTITIES[character] ?? character);
}

/** Braces too, which templates and MDX take for their own. */
const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "{": "&#123;",
  "}": "&#125;",
};

/** `site` is the playground's address. */
export function elementSnippet(site: string, source: string, step: number | null): string {
  const script = new URL("./lib/heapglass.js", site).href;
  // A blank line would end the block of HTML in Markdown.
  const text = escaped(source.replace(/^\s*\n/, "").trimEnd()).replace(/\n(?=[ \t]*\n)/g, "&#10;");
  return `<script type="module" src="${escaped(script)}"></script>
<heap-glass step="${step ?? "end"}">
<pre>${text}</pre>
</heap-glass>`;
}

export function iframeSnippet(site: string, fragment: string, graphHeight: number): string {
  const page = new URL(`./embed.html#${fragment}`, site).href;
  const height = Math.ceil((graphHeight + AROUND_THE_GRAPH) / 10) * 10;
  return `<iframe src="${escaped(page)}" title="Heapglass" width="100%" height="${height}" loading="lazy" allow="cross-origin-isolated" style="border: 0"></iframe>`;
}
