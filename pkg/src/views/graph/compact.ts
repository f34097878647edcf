/** Packs a large graph into a grid. In ranks, a tree of 200 would be a hundred rows high. */

import type { Cell } from "./placement.js";

/** Columns for each row, which makes the grid about as wide as the pane. */
const ASPECT = 1.5;
const TRIES_PER_OBJECT = 600;
const MOST_TRIES = 200_000;

export function compactShape(
  ids: number[],
  links: Map<number, Set<number>>,
  rooted: Set<number | null>,
): Map<number, Cell> {
  const indexOf = new Map(ids.map((id, index) => [id, index]));
  const neighbours = ids.map((): number[] => []);
  ids.forEach((id, from) => {
    for (const target of links.get(id) ?? []) {
      const to = indexOf.get(target);
      if (to === undefined || to === from) continue;
      neighbours[from]?.push(to);
      neighbours[to]?.push(from);
    }
  });
  const columns = Math.ceil(Math.sqrt(ids.length * ASPECT));
  const rows = Math.ceil(ids.length / columns);

  // Depth first, back and forth across the grid: that is already the best layout for a list.
  const places = new Int32Array(ids.length).fill(-1);
  for (let count = 0, stack = [...ids.keys()].reverse(); stack.length; ) {
    const index = stack.pop() ?? 0;
    if (places[index] !== -1) continue;
    const [row, along] = [Math.floor(count / columns), count++ % columns];
    places[index] = row * columns + (row % 2 ? columns - 1 - along : along);
    stack.push(...(neighbours[index] ?? []).toReversed());
  }
  const best = shortened(
    places,
    neighbours,
    ids.map((id) => rooted.has(id)),
    columns,
    rows,
  );
  return new Map(
    ids.map((id, index) => {
      const place = best[index] ?? 0;
      return [id, { column: place % columns, row: Math.floor(place / columns) }];
    }),
  );
}

/** Simulated annealing on the links' lengths. Its dice are fixed, so a scenario has one picture. */
function shortened(
  start: Int32Array,
  neighbours: number[][],
  rooted: boolean[],
  columns: number,
  rows: number,
) {
  const places = start.slice();
  const holders = new Int32Array(columns * rows).fill(-1);
  for (const [index, place] of places.entries()) holders[place] = index;
  const costOf = (index: number, layout: Int32Array) => {
    const here = layout[index] ?? 0;
    // The roots stand at the left, and draw their objects toward them.
    let cost = rooted[index] ? 12 * (here % columns) : 0;
    for (const neighbour of neighbours[index] ?? []) {
      const there = layout[neighbour] ?? 0;
      const across = (here % columns) - (there % columns);
      const down = Math.floor(here / columns) - Math.floor(there / columns);
      cost += across * across + down * down;
    }
    return cost;
  };
  const total = (layout: Int32Array) => layout.reduce((sum, _, at) => sum + costOf(at, layout), 0);
  let seed = 1;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };

  const tries = Math.min(MOST_TRIES, TRIES_PER_OBJECT * places.length);
  for (let done = 0; done < tries; done++) {
    const index = Math.floor(random() * places.length);
    const from = places[index] ?? 0;
    const column = (from % columns) + Math.floor(random() * 5) - 2;
    const to = (Math.floor(from / columns) + Math.floor(random() * 5) - 2) * columns + column;
    const other = holders[to];
    if (column < 0 || column >= columns || other === undefined) continue;
    const put = (own: number, others: number) => {
      places[index] = own;
      holders[own] = index;
      holders[others] = other;
      if (other >= 0) places[other] = others;
    };
    const cost = () => costOf(index, places) + (other >= 0 ? costOf(other, places) : 0);
    const before = cost();
    put(to, from);
    const heat = 12 * (1 - done / tries) ** 2;
    if (cost() - before > -heat * Math.log(random())) put(from, to);
  }
  return total(places) < total(start) ? places : start;
}
