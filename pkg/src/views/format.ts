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

/** Cuts a name to `columns`, where a CJK character counts as two. SVG has no text-overflow. */
export function shorten(name: string, columns: number): string {
  let used = 0;
  let kept = "";
  for (const character of name) {
    if (used < columns) kept += character;
    used += character >= "\u2e80" ? 2 : 1;
  }
  return used <= columns ? name : `${[...kept].slice(0, -1).join("")}…`;
}
