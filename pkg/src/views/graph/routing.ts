export interface Point {
  x: number;
  y: number;
}

/** A rectangle, by its centre. */
export interface Box extends Point {
  width: number;
  height: number;
}

export interface Route {
  path: string;
  middle: Point;
  /** Where the field's name goes, from `middle`: beside the arrow, not on it. */
  labelOffset: Point;
}

type Bent = Route & { bend: number };

/** An arrowhead stops clear of the ring that may be around its object. */
export const HEAD_GAP = 7;
const SAMPLES = 32;
const CROWD = 40;
const EDGE_MARGIN = 4;
const BENDS = [0, 26, -26, 52, -52, 84, -84, 120, -120];

export function contains(box: Box, { x, y }: Point, margin = 0): boolean {
  return (
    Math.abs(x - box.x) <= box.width / 2 + margin && Math.abs(y - box.y) <= box.height / 2 + margin
  );
}

function between(a: Point, b: Point, share: number): Point {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

/** Where the ray from the centre of `box` to `toward` crosses its rim. */
function rim(box: Box, toward: Point, margin: number): Point {
  const across = (box.width / 2 + margin) / Math.abs(toward.x - box.x);
  const down = (box.height / 2 + margin) / Math.abs(toward.y - box.y);
  return between(box, toward, Math.min(across, down, 1));
}

function coordinates(...points: Point[]): string {
  return points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join(" ");
}

/** One key and one sense of "bend" for both directions, so that A→B and B→A part. */
function inOrder(from: Box, to: Box): [Box, Box] {
  return (from.x - to.x || from.y - to.y) < 0 ? [from, to] : [to, from];
}

function hashOf(boxes: Box[]): number {
  return boxes.reduce((hash, { x, y }) => (Math.imul(hash, 31) + x * 977 + y) | 0, boxes.length);
}

/** The routes of the last scene. Most steps move nothing, and finding a route takes sampling. */
export class RouteCache {
  private last = new Map<string, Bent>();
  private current = new Map<string, Bent>();

  nextScene(): void {
    [this.last, this.current] = [this.current, new Map()];
  }

  get(key: string, find: () => Bent): Bent {
    const route = this.last.get(key) ?? find();
    this.current.set(key, route);
    return route;
  }
}

/** Bends each arrow just enough to miss the nodes, and the other arrows between the same two. */
export class Router {
  private readonly bendsInUse = new Map<string, number[]>();
  private readonly layout: number;

  constructor(
    private readonly obstacles: Box[],
    private readonly sceneHeight: number,
    private readonly cache: RouteCache,
  ) {
    this.layout = hashOf(obstacles);
    cache.nextScene();
  }

  route(from: Box, to: Box, gap = HEAD_GAP): Route {
    const [first, second] = inOrder(from, to);
    const pair = `${first.x} ${first.y} ${second.x} ${second.y}`;
    const used = this.bendsInUse.get(pair) ?? [];
    const key = `${pair} ${first === from} ${used} above ${this.sceneHeight}`;
    const route = this.cache.get(`${key} in ${this.layout}`, () =>
      from === to ? { ...loop(from, used.length), bend: 0 } : this.find(from, to, gap, used, key),
    );
    this.bendsInUse.set(pair, [...used, route.bend]);
    return route;
  }

  private find(from: Box, to: Box, gap: number, used: number[], key: string): Bent {
    const [first, second] = inOrder(from, to);
    const length = Math.hypot(second.x - first.x, second.y - first.y) || 1;
    const centre = between(first, second, 0.5);
    const normal = { x: (second.y - first.y) / length, y: (first.x - second.x) / length };
    const reach = length / 2 + 60;
    const nearby = this.obstacles.filter(
      (box) =>
        Math.abs(box.x - centre.x) < reach &&
        Math.abs(box.y - centre.y) < reach &&
        box !== from &&
        !contains(box, to, HEAD_GAP),
    );
    const curve = (bend: number) => {
      const control = { x: centre.x + normal.x * bend, y: centre.y + normal.y * bend };
      const start = rim(from, contains(from, control) ? to : control, 0);
      const end = rim(to, contains(to, control, gap) ? from : control, gap);
      // Between close ends, the control point can lie inside one, and would turn the head round.
      if (contains(from, control) || contains(to, control, gap) || bend === 0) {
        Object.assign(control, between(start, end, 0.5));
      }
      const at = (t: number) => between(between(start, control, t), between(control, end, t), t);
      const samples = Array.from({ length: SAMPLES }, (_, index) => at(index / SAMPLES));
      const within = (margin: number) =>
        nearby.filter((box) => samples.some((point) => contains(box, point, margin))).length;
      // Passing close by is untidy, but passing behind a node looks like a link to it.
      const clipped = samples.some(
        ({ y }) => y < EDGE_MARGIN || y > this.sceneHeight - EDGE_MARGIN,
      );
      const hits =
        within(nearby.some((box) => box.height < 30) ? 4 : 16) +
        4 * within(2) +
        2 * Number(clipped);
      const path = `M${coordinates(start)}Q${coordinates(control, end)}`;
      const side = bend < 0 ? -1 : 1;
      const labelOffset = { x: normal.x * side * 15, y: normal.y * side * 8 };
      return { bend, hits, path, middle: at(0.46), labelOffset };
    };

    // A new object changes the layout, but only the routes that pass near it.
    return this.cache.get(`${key} near ${hashOf(nearby)}`, () => {
      const bends = BENDS.filter((bend) => used.every((other) => Math.abs(other - bend) > 40));
      let best = curve(bends[0] ?? 0);
      // In a crowd every long arrow hits something, and a straight one is the easiest to follow.
      for (const bend of nearby.length > CROWD ? [] : bends.slice(1)) {
        if (best.hits === 0) break;
        const other = curve(bend);
        if (other.hits < best.hits) best = other;
      }
      return best;
    });
  }
}

function loop(box: Box, earlierLoops: number): Route {
  const x = box.x + 12;
  const top = box.y - box.height / 2;
  const reach = 24 + earlierLoops * 14;
  return {
    path: `M${x - 10} ${top}c-14 ${-reach} 36 ${-reach} 22 -3`,
    middle: { x, y: top - reach * 0.75 },
    labelOffset: { x: 30, y: 2 },
  };
}
