import type { FieldView, Frame, ObjectView, RootView, SpaceView } from "../../engine/types.js";
import { isOldGeneration, spaceOf } from "../spaces.js";
import { type Cell, graphObjects, type Occupancy, type Placement } from "./placement.js";
import { type Box, type Point, type Route, Router } from "./routing.js";

export const NODE = { width: 76, height: 38 };
export const ROOT = { width: 76, height: 26 };
export const ROOTS_WIDTH = 96;
const TIP = { width: 1, height: 1 };
const ROW_PITCH = 62;
const COLUMN_PITCH = { wide: 134, narrow: 114 };
const NARROW = 520;
const ROOT_PITCH = ROOT.height + 5;
const LANE_TITLE = 22;
const LANE_GAP = 6;
const ZOOM = { least: 0.6, most: 1.15 };

export interface Lane {
  space: SpaceView;
  top: number;
  height: number;
  columnPitch: number;
  occupancy: Occupancy;
}

export interface Node extends Box {
  object: ObjectView;
}

export interface Link extends Route {
  holder: ObjectView;
  field: FieldView;
  target: ObjectView;
}

/** One frame's graph, in the units of the drawing. `zoom` turns them into pixels. */
export interface Scene {
  width: number;
  height: number;
  /** How much of `width` shows without scrolling. */
  visibleWidth: number;
  zoom: number;
  lanes: Lane[];
  nodes: Node[];
  links: Link[];
  roots: { root: RootView; box: Box; route: Route | null }[];
}

function takesNewObjects(space: SpaceView): boolean {
  return space.name === "allocation" && space.role === null;
}

/** From-space and to-space share a lane, so that a copy does not move an object's node. */
function lanesOf(frame: Frame): Map<SpaceView, ObjectView[]> {
  const lanes = new Map<SpaceView, ObjectView[]>(frame.spaces.map((space) => [space, []]));
  for (const object of graphObjects(frame)) {
    const home = spaceOf(object, frame);
    const lane = isOldGeneration(home)
      ? home
      : frame.spaces.find(({ name, role }) => name === object.space && role === null);
    if (lane) lanes.get(lane)?.push(object);
  }
  return lanes;
}

export function centreOf(lane: Lane, { column, row }: Cell): Point {
  return {
    x: ROOTS_WIDTH + (column + 0.5) * lane.columnPitch,
    y: lane.top + LANE_TITLE + (row + 0.5) * ROW_PITCH,
  };
}

/** The free cell of the allocation space that a click at `point` would fill. */
export function vacancyAt(scene: Scene, point: Point): (Point & { cell: Cell }) | null {
  const lane = scene.lanes.find(({ space }) => takesNewObjects(space));
  if (!lane || point.x < ROOTS_WIDTH) return null;
  if (point.y < lane.top || point.y > lane.top + lane.height) return null;
  const lastColumn = Math.floor(
    (scene.width - ROOTS_WIDTH - NODE.width / 2) / lane.columnPitch - 0.5,
  );
  const lastRow = Math.floor(((lane.height - LANE_TITLE) / ROW_PITCH - 1) * 2 + 0.01) / 2;
  const column = Math.floor((point.x - ROOTS_WIDTH) / lane.columnPitch);
  const row = Math.round(((point.y - lane.top - LANE_TITLE) / ROW_PITCH - 0.5) * 2) / 2;
  const cell = {
    column: Math.max(0, Math.min(column, lastColumn)),
    row: Math.max(0, Math.min(row, lastRow)),
  };
  return lane.occupancy.isFree(cell) ? { ...centreOf(lane, cell), cell } : null;
}

/** Each root stands level with its object, or as near as the other roots allow. */
function stackRoots(frame: Frame, nodes: Map<number | null, Node>, height: number) {
  const wanted = frame.roots
    .filter((root) => root.target === null || nodes.has(root.target))
    .map((root) => ({ root, node: nodes.get(root.target) }))
    .sort((a, b) => (a.node?.y ?? 1e9) - (b.node?.y ?? 1e9) || (a.node?.x ?? 0) - (b.node?.x ?? 0));
  let y = LANE_TITLE - 8;
  return wanted.map(({ root, node }, index) => {
    const lowest = height - (wanted.length - index - 0.5) * ROOT_PITCH;
    y = Math.max(y + ROOT_PITCH, Math.min(node?.y ?? 0, lowest));
    return { root, node, box: { ...ROOT, x: ROOTS_WIDTH / 2 - 2, y } };
  });
}

export function buildScene(
  frame: Frame,
  placement: Placement,
  viewport: { width: number; height: number },
): Scene {
  const plans = [...lanesOf(frame)]
    .filter(([space, objects]) => objects.length > 0 || takesNewObjects(space))
    .map(([space, objects]) => ({ space, ...placement.lane(space.name, objects, frame) }));
  const heightOf = (rows: number) => LANE_TITLE + rows * ROW_PITCH;
  const lanesHeight = plans.reduce((sum, plan) => sum + heightOf(plan.rows) + LANE_GAP, -LANE_GAP);
  const columnPitch = viewport.width < NARROW ? COLUMN_PITCH.narrow : COLUMN_PITCH.wide;
  const lanesWidth = ROOTS_WIDTH + placement.columns * columnPitch;
  const fit = Math.min(viewport.width / lanesWidth, viewport.height / lanesHeight);
  const zoom = Math.max(ZOOM.least, Math.min(fit, ZOOM.most));
  const spare = Math.max(0, viewport.height / zoom - lanesHeight);

  const lanes: Lane[] = [];
  const nodes = new Map<number | null, Node>();
  let top = 0;
  for (const { space, cells, occupancy, rows } of plans) {
    const height = heightOf(rows) + (takesNewObjects(space) ? spare : 0);
    const lane = { space, top, height, columnPitch, occupancy };
    lanes.push(lane);
    for (const [object, cell] of cells) {
      nodes.set(object.id, { ...NODE, ...centreOf(lane, cell), object });
    }
    top += height + LANE_GAP;
  }

  const router = new Router([...nodes.values()]);
  const links = [...nodes.values()].flatMap((node) =>
    node.object.fields.flatMap((field) => {
      const to = nodes.get(field.target);
      return to
        ? [{ holder: node.object, field, target: to.object, ...router.route(node, to) }]
        : [];
    }),
  );
  const roots = stackRoots(frame, nodes, top - LANE_GAP).map(({ root, node, box }) => ({
    root,
    box,
    // From the pill's tip, or a bent arrow would cross the pills beside it.
    route: node ? router.route({ x: box.x + ROOT.width / 2, y: box.y, ...TIP }, node) : null,
  }));
  return {
    width: Math.max(lanesWidth, viewport.width / zoom),
    height: Math.max(top - LANE_GAP, (roots.at(-1)?.box.y ?? 0) + ROOT.height / 2 + 2),
    visibleWidth: viewport.width / zoom,
    zoom,
    lanes,
    // In the order of birth, which no step changes: moving an element would cut its transition.
    nodes: [...nodes.values()].sort((a, b) => a.object.id - b.object.id),
    links,
    roots,
  };
}
