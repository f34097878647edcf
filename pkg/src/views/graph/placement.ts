import { graphlib, layout } from "@dagrejs/dagre";
import type { Frame, SpaceName } from "../../engine/types.js";
import { compactShape } from "./compact.js";
import { itemsOf, ungrouped } from "./items.js";

/** A place in a lane. Rows go by halves, so that a parent can sit between its children. */
export interface Cell {
  column: number;
  row: number;
}

/** Longer chains fold into bands. */
const MOST_COLUMNS = 8;
const MOST_ARRIVALS = 8;
const USUAL_ROWS = 3;
/** More objects than this are packed into a grid, and drawn small. */
const MOST_IN_RANKS = 40;
/** The engine groups a heap of more objects than this. */
const MOST_UNGROUPED = 250;

/**
 * Objects born into one space on one side of the fork are arranged together. So they keep their
 * cells when the fork renames their lane, and the new allocation space starts from an empty one.
 */
function cohortOf(space: SpaceName, frame: Frame): string {
  const forked = frame.spaces.some(({ name, begin, end }) => name === "zygote" && end > begin);
  return space === "allocation" && !forked ? "zygote" : space;
}

/** The cells in use in one lane. */
export class Occupancy {
  private readonly halves = new Set<number>();

  private static key(column: number, row: number): number {
    return column * 0x10000 + row * 2;
  }

  isFree({ column, row }: Cell): boolean {
    const key = Occupancy.key(column, row);
    return !this.halves.has(key) && !this.halves.has(key + 1);
  }

  take({ column, row }: Cell): void {
    const key = Occupancy.key(column, row);
    this.halves.add(key).add(key + 1);
  }

  /** The first offset, down each column of `rows` rows, at which all of `shape` is free. */
  firstFit(shape: Cell[], rows: number): Cell {
    const lastRow = Math.max(0, rows - rowsOf(shape));
    for (let column = 0; ; column++) {
      for (let row = 0; row <= lastRow; row += 0.5) {
        if (shape.every((cell) => this.isFree(shifted(cell, { column, row })))) {
          return { column, row };
        }
      }
    }
  }
}

function shifted(cell: Cell, by: Cell): Cell {
  return { column: cell.column + by.column, row: cell.row + by.row };
}

function rowsOf(cells: Cell[]): number {
  return Math.max(0, ...cells.map((cell) => cell.row + 1));
}

type Links = Map<number, Set<number>>;

/** Lays out one connected group from left to right, with its corner at cell 0, 0. */
function shapeOf(group: number[], links: Links): Map<number, Cell> {
  const graph = new graphlib.Graph();
  graph.setGraph({ rankdir: "LR", nodesep: 50, ranksep: 50, edgesep: 50 });
  for (const id of group) graph.setNode(`${id}`, { width: 50, height: 50 });
  for (const id of group) {
    for (const target of links.get(id) ?? []) {
      if (target !== id && graph.hasNode(`${target}`)) graph.setEdge(`${id}`, `${target}`, {});
    }
  }
  if (group.length > 1) layout(graph, { disableOptimalOrderHeuristic: true });
  const points = group.map((id) => {
    const { x = 0, y = 0 } = graph.node(`${id}`);
    return { id, x, y };
  });
  const left = Math.min(...points.map(({ x }) => x));
  const top = Math.min(...points.map(({ y }) => y));
  const rowAt = (y: number) => Math.round((y - top) / 50) / 2;
  const bandRows = Math.max(...points.map(({ y }) => rowAt(y))) + 1;
  return new Map(
    points.map(({ id, x, y }) => {
      const rank = Math.round((x - left) / 100);
      const band = Math.floor(rank / MOST_COLUMNS);
      const along = rank % MOST_COLUMNS;
      const column = band % 2 ? MOST_COLUMNS - 1 - along : along;
      return [id, { column, row: band * bandRows + rowAt(y) }];
    }),
  );
}

function connectedGroups(ids: number[], links: Links): number[][] {
  const graph = new graphlib.Graph();
  for (const id of ids) graph.setNode(`${id}`);
  for (const id of ids) {
    for (const target of links.get(id) ?? []) {
      if (graph.hasNode(`${target}`)) graph.setEdge(`${id}`, `${target}`);
    }
  }
  return graphlib.alg.components(graph).map((group) => group.map(Number).sort((a, b) => a - b));
}

/** Remembers a cell for each object, so that nothing shifts as the user steps or builds. */
export class Placement {
  private readonly places = new Map<number, { cell: Cell; cohort: string }>();
  private reserved: Cell | null = null;
  /** Decided for the whole run, so that no step changes the size of the nodes. */
  dense = false;

  /** Starts afresh, with room for every object and link that appears anywhere in `keyFrames`. */
  arrange(keyFrames: Frame[]): void {
    this.places.clear();
    this.reserved = null;
    const cohorts = new Map<string, number[]>();
    const links: Links = new Map();
    for (const frame of keyFrames) {
      for (const object of itemsOf(frame)) {
        const targets = links.get(object.id) ?? new Set();
        if (!links.has(object.id)) {
          const cohort = cohortOf(object.space, frame);
          cohorts.set(cohort, [...(cohorts.get(cohort) ?? []), object.id]);
        }
        for (const target of object.targets) targets.add(target);
        links.set(object.id, targets);
      }
    }
    const rooted = new Set(
      keyFrames.flatMap((frame) => frame.roots.map((root) => root.group ?? root.target)),
    );
    const unrooted = (group: number[]) => Number(!group.some((id) => rooted.has(id)));
    this.dense = links.size > MOST_IN_RANKS && !keyFrames.some((frame) => frame.groups.length);
    for (const [cohort, ids] of cohorts) {
      const groups = connectedGroups(ids, links).sort((a, b) => unrooted(a) - unrooted(b));
      const shapes =
        ids.length > MOST_IN_RANKS
          ? [compactShape(groups.flat(), links, rooted)]
          : groups.map((group) => shapeOf(group, links));
      const rows = Math.max(
        // Lanes that share the height lie flat, which also keeps the links between them short.
        cohorts.size > 1 ? 1 : USUAL_ROWS + 1,
        Math.ceil(Math.sqrt(ids.length) / cohorts.size),
        ...shapes.map((shape) => rowsOf([...shape.values()])),
      );
      const occupancy = new Occupancy();
      for (const shape of shapes) {
        const offset = occupancy.firstFit([...shape.values()], rows);
        for (const [id, cell] of shape) {
          this.places.set(id, { cell: shifted(cell, offset), cohort });
          occupancy.take(shifted(cell, offset));
        }
      }
    }
  }

  /** Keeps the cells of the objects in `keyFrames`. Undo gives the other ids to new objects. */
  retain(keyFrames: Frame[]): void {
    const known = new Set(
      keyFrames.flatMap((frame) => [...frame.objects, ...frame.groups].map(({ id }) => id)),
    );
    for (const id of this.places.keys()) if (!known.has(id)) this.places.delete(id);
  }

  /** The next new object in the allocation space goes here. */
  reserve(cell: Cell | null): void {
    this.reserved = cell;
  }

  /** The cells of one lane's objects, and the rows that the lane needs now or at another step. */
  lane<Item extends { id: number }>(space: SpaceName, objects: Item[], frame: Frame) {
    const cohort = cohortOf(space, frame);
    const occupancy = new Occupancy();
    const cells = new Map<Item, Cell>();
    const settle = (object: Item, cell: Cell) => {
      occupancy.take(cell);
      cells.set(object, cell);
    };
    const homeless: Item[] = [];
    for (const object of objects) {
      const cell = this.places.get(object.id)?.cell;
      if (cell && occupancy.isFree(cell)) settle(object, cell);
      else homeless.push(object);
    }
    const planned = [...this.places.values()]
      .filter((place) => place.cohort === cohort)
      .map((place) => place.cell);
    const rows = Math.max(USUAL_ROWS, rowsOf(planned), Math.ceil(Math.sqrt(homeless.length)));
    for (const object of homeless) {
      const wanted = space === "allocation" ? this.reserved : null;
      if (wanted) this.reserved = null;
      const cell =
        wanted && occupancy.isFree(wanted)
          ? wanted
          : occupancy.firstFit([{ column: 0, row: 0 }], rows);
      this.places.set(object.id, { cell, cohort });
      settle(object, cell);
    }
    return { cells, occupancy, rows: Math.max(1, rowsOf([...planned, ...cells.values()])) };
  }

  get columns(): number {
    return Math.max(1, ...[...this.places.values()].map(({ cell }) => cell.column + 1));
  }
}

/** A heap that grows or shrinks past the size for groups has two pictures, and each stays put. */
export class Placements {
  private readonly whole = new Placement();
  private readonly grouped = new Placement();
  private size = 0;

  for(frame: Frame): Placement {
    return frame.groups.length ? this.grouped : this.whole;
  }

  arrange(keyFrames: Frame[]): void {
    const small = keyFrames.filter((frame) => !frame.groups.length);
    const large = keyFrames.filter((frame) => frame.groups.length);
    const beginning = large.slice(0, 1).map((frame) => ungrouped(frame, MOST_UNGROUPED));
    this.whole.arrange(small.length ? small : beginning);
    this.grouped.arrange(large);
    this.size = sizeOf(keyFrames);
  }

  /** A crowd that arrives at once, as from a generator, has no places worth keeping. */
  retain(keyFrames: Frame[]): void {
    const size = sizeOf(keyFrames);
    if (Math.abs(size - this.size) > MOST_ARRIVALS) {
      this.arrange(keyFrames);
      return;
    }
    this.size = size;
    this.whole.retain(keyFrames);
    this.grouped.retain(keyFrames);
  }
}

function sizeOf(keyFrames: Frame[]): number {
  return Math.max(0, ...keyFrames.map((frame) => frame.objects.length));
}
