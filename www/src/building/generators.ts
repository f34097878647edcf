/** Writes the plain statements that build a shape. Only its first object keeps a root. */

export type Shape = "list" | "tree" | "graph";

export const SIZES = { least: 2, most: 200 };

const INITIALS = { list: "L", tree: "T", graph: "G" };
const FIELDS = ["left", "right", "next", "data"];
const NAMES_PER_LINE = 6;

function freshNames(initial: string, size: number, taken: string[]): string[] {
  const used = new Set(taken);
  const names = [];
  for (let number = 1; names.length < size; number++) {
    if (!used.has(initial + number)) names.push(initial + number);
  }
  return names;
}

function inBatches(keyword: string, names: string[]): string[] {
  return Array.from({ length: Math.ceil(names.length / NAMES_PER_LINE) }, (_, line) =>
    [keyword, ...names.slice(line * NAMES_PER_LINE, (line + 1) * NAMES_PER_LINE)].join(" "),
  );
}

/** Most objects hang from an earlier one, some from none, and a few point anywhere. */
function randomLinks(names: string[]): string[] {
  const below = (limit: number) => Math.floor(Math.random() * limit);
  const vacant = names.map(() => [...FIELDS]);
  const link = (from: number, to: number) => {
    const field = from === to ? undefined : vacant[from]?.shift();
    return field ? [`${names[from]}.${field} = ${names[to]}`] : [];
  };
  return [
    ...names.flatMap((_, index) => (index > 1 && below(5) === 0 ? [] : link(below(index), index))),
    ...names.flatMap((_, index) => (below(3) === 0 ? link(index, below(names.length)) : [])),
  ];
}

function linksOf(shape: Shape, names: string[]): string[] {
  if (shape === "graph") return randomLinks(names);
  return names.slice(1).map((name, index) => {
    if (shape === "list") return `${names[index]}.next = ${name}`;
    return `${names[index >> 1]}.${FIELDS[index % 2]} = ${name}`;
  });
}

export function generate(shape: Shape, size: number, taken: string[]): string[] {
  const names = freshNames(INITIALS[shape], size, taken);
  return [
    ...inBatches("new", names),
    ...linksOf(shape, names),
    ...inBatches("drop", names.slice(1)),
  ];
}
