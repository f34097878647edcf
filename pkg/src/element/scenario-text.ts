/** The scenario written inside `element`, without the indentation of the markup around it. */
export function scenarioIn(element: Element): string {
  const holder =
    element.querySelector('script[type="text/plain"]') ??
    // Themes put buttons and line numbers into a <pre>, beside its code.
    element.querySelector("pre > code") ??
    element.querySelector("pre") ??
    element;
  const lines = textOf(holder).split(/\r?\n/);
  const isWritten = (line: string) => line.trim() !== "";
  const indent = lines
    .filter(isWritten)
    .reduce((least, line) => Math.min(least, line.search(/\S/)), Infinity);
  return lines
    .slice(lines.findIndex(isWritten), lines.findLastIndex(isWritten) + 1)
    .map((line) => `${line.slice(indent)}\n`)
    .join("");
}

/** Blog editors and highlighters end lines with `<br>`, which `textContent` would drop. */
function textOf(node: Node): string {
  if (node instanceof Text) return node.data;
  if (node.nodeName === "BR") return /^\r?\n/.test(node.nextSibling?.nodeValue ?? "") ? "" : "\n";
  return Array.from(node.childNodes, textOf).join("");
}
