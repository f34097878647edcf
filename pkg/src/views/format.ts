export function hex(value: number, digits = 0): string {
  return `0x${value.toString(16).padStart(digits, "0")}`;
}

export function bytes(count: number): string {
  if (count < 1024) return `${count} B`;
  const [size, unit] = count < 1 << 20 ? [count / 1024, "KiB"] : [count / (1 << 20), "MiB"];
  return `${Number(size.toFixed(1))} ${unit}`;
}

export function milliseconds(duration: number): string {
  return `${duration.toFixed(duration < 10 ? 2 : 0)} ms`;
}

/** The width of a name in Latin letters, of which a CJK character takes two. */
export function columnsOf(name: string): number {
  return [...name].reduce((sum, character) => sum + (character >= "\u2e80" ? 2 : 1), 0);
}

/** SVG has no text-overflow. */
export function shorten(name: string, columns: number): string {
  if (columnsOf(name) <= columns) return name;
  const kept = [...name].slice(0, columns);
  while (columnsOf(kept.join("")) >= columns) kept.pop();
  return `${kept.join("")}…`;
}
