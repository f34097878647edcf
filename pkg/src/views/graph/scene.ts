import type {
  FieldView,
  Frame,
  GroupView,
  ObjectView,
  RootView,
  SpaceView,
} from "../../engine/types.js";
import { isOldGeneration, spaceBelow, spaceOf } from "../spaces.js";
import { graphObjects } from "./items.js";
import type { Cell, Occupancy, Placement } from "./placement.js";
import { type Box, HEAD_GAP, type Point, type Route, type RouteCache, Router } from "./routing.js";

export const ROOT = { width: 76, height: 26 };
export const ROOTS_WIDTH = 96;
const TIP = { width: 1, height: 1 };
const ROOMY = { node: { width: 76, height: 38 }, row: 66, column: 134, narrowColumn: 114 };
const DENSE = { node: { width: 54, height: 26 }, row: 45, column: 76, narrowColumn: 76 };
/** A picture with groups has few nodes, and each has more to say. */
const GROUPED = { ...ROOMY, row: 84, column: 164, narrowColumn: 150 };
const GROUP = { width: 108, height: 50 };
const NARROW = 520;
/** Beyond these, only the anchors on the objects show the roots. */
const MOST_ROOTS = { roomy: 16, dense: 8 };
const LEAST_NATURAL_HEIGHT = 110;
const MOST_NATURAL_HEIGHT = 560;
const ROOT_PITCH = ROOT.height + 5;
const LANE_TITLE = 29;
const LANE_GAP = 6;
const ZOOM = { least: 0.6, leastDense: 0.5, most: 1.15 };

export interface Lane {
  space: SpaceView;
  top: number;
  height: number;
  columnPitch: number;
  rowPitch: number;
  occupancy: Occupancy;
}

export interface Node extends Box {
  object: ObjectView;
}

export interface GroupNode extends Box {
  group: GroupView;
}

export interface Bundle {
  count: number;
  route: Route;
}

export interface Link {
  route: Route;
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
  overflows: boolean;
  dense: boolean;
  nodeSize: { width: number; height: number };
  lanes: Lane[];
  nodes: Node[];
  groups: GroupNode[];
  links: Link[];
  bundles: Bundle[];
  roots: { root: RootView; box: Box; route: Route | null }[];
  hiddenRoots: number;
}

function takesNewObjects(space: SpaceView): boolean {
  return space.name === "allocation" && space.role === null;
}

/** From-space and to-space share a lane, so that a copy does not move an object's node. */
function lanesOf(frame: Frame) {
  const lanes = new Map(frame.spaces.map((space) => [space, [] as (ObjectView | GroupView)[]]));
  const add = (item: ObjectView | GroupView, home: SpaceView | undefined) => {
    const lane = isOldGeneration(home)
      ? home
      : frame.spaces.find(({ name, role }) => name === item.space && role === null);
    if (lane) lanes.get(lane)?.push(item);
  };
  for (const object of graphObjects(frame)) add(object, spaceOf(object, frame));
  for (const group of frame.groups) add(group, spaceBelow(frame.spaces, group.address));
  return lanes;
}

export function centreOf(lane: Lane, { column, row }: Cell): Point {
  return {
    x: ROOTS_WIDTH + (column + 0.5) * lane.columnPitch,
    y: lane.top + LANE_TITLE + (row + 0.5) * lane.rowPitch,
  };
}

/** The free cell of the allocation space that a click at `point` would fill. */
export function vacancyAt(scene: Scene, point: Point): (Point & { cell: Cell }) | null {
  const lane = scene.lanes.find(({ space }) => takesNewObjects(space));
  if (!lane || point.x < ROOTS_WIDTH) return null;
  if (point.y < lane.top || point.y > lane.top + lane.height) return null;
  const lastColumn = Math.floor(
    (scene.width - ROOTS_WIDTH - scene.nodeSize.width / 2) / lane.columnPitch - 0.5,
  );
  const lastRow = Math.floor(((lane.height - LANE_TITLE) / lane.rowPitch - 1) * 2 + 0.01) / 2;
  const column = Math.floor((point.x - ROOTS_WIDTH) / lane.columnPitch);
  const row = Math.round(((point.y - lane.top - LANE_TITLE) / lane.rowPitch - 0.5) * 2) / 2;
  const cell = {
    column: Math.max(0, Math.min(column, lastColumn)),
    row: Math.max(0, Math.min(row, lastRow)),
  };
  return lane.occupancy.isFree(cell) ? { ...centreOf(lane, cell), cell } : null;
}

/** Each root stands level with its object, or as near as the other roots allow. */
function stackRoots(roots: RootView[], boxes: Map<number | null, Box>, height: number) {
  const wanted = roots
    .map((root) => ({ root, node: boxes.get(root.group ?? root.target) }))
    .sort((a, b) => (a.node?.y ?? 1e9) - (b.node?.y ?? 1e9) || (a.node?.x ?? 0) - (b.node?.x ?? 0));
  let y = LANE_TITLE - 8;
  return wanted.map(({ root, node }, index) => {
    const lowest = height - (wanted.length - index - 0.5) * ROOT_PITCH;
    y = Math.max(y + ROOT_PITCH, Math.min(node?.y ?? 0, lowest));
    return { root, node, box: { ...ROOT, x: ROOTS_WIDTH / 2 - 2, y } };
  });
}

interface Room {
  width: number;
  height: number;
}

function laneHeight(rows: number, { row }: typeof ROOMY): number {
  return LANE_TITLE + rows * row;
}

/** The lanes and the roots of a frame, and the size that they need. */
function planOf(frame: Frame, placement: Placement, room: Room) {
  const { dense } = placement;
  const metrics = dense ? DENSE : frame.groups.length ? GROUPED : ROOMY;
  const plans = [...lanesOf(frame)]
    .filter(([space, items]) => items.length > 0 || takesNewObjects(space))
    .map(([space, items]) => ({ space, ...placement.lane(space.name, items, frame) }));
  const lanesHeight = plans.reduce(
    (sum, plan) => sum + laneHeight(plan.rows, metrics) + LANE_GAP,
    -LANE_GAP,
  );
  const columnPitch = room.width < NARROW ? metrics.narrowColumn : metrics.column;
  const lanesWidth = ROOTS_WIDTH + placement.columns * columnPitch;

  const drawn = new Set(plans.flatMap(({ cells }) => [...cells.keys()].map(({ id }) => id)));
  const allRoots = frame.roots.filter(
    (it) => it.target === null || drawn.has(it.group ?? it.target),
  );
  const shownRoots = allRoots.slice(0, dense ? MOST_ROOTS.dense : MOST_ROOTS.roomy);
  const hiddenRoots = allRoots.length - shownRoots.length;
  const rootsHeight = LANE_TITLE + 8 + (shownRoots.length + Math.sign(hiddenRoots)) * ROOT_PITCH;
  const neededHeight = Math.max(lanesHeight, rootsHeight);

  // The roots come and go with the steps, so the automatic zoom leaves them out.
  const fit = Math.min(room.width / lanesWidth, room.height / lanesHeight);
  const auto = Math.max(dense ? ZOOM.leastDense : ZOOM.least, Math.min(fit, ZOOM.most));
  const lanes = { plans, metrics, columnPitch, lanesWidth, lanesHeight };
  return { ...lanes, shownRoots, hiddenRoots, rootsHeight, neededHeight, fit, auto };
}

/** In pixels, at the automatic zoom, where the graph may be as tall as it likes. */
export function naturalHeightOf(frame: Frame, placement: Placement, width: number): number {
  const { neededHeight, auto } = planOf(frame, placement, { width, height: MOST_NATURAL_HEIGHT });
  return Math.ceil(
    Math.max(LEAST_NATURAL_HEIGHT, Math.min(neededHeight * auto, MOST_NATURAL_HEIGHT)),
  );
}

export function buildScene(
  frame: Frame,
  placement: Placement,
  routes: RouteCache,
  room: Room,
  wantedZoom: number | "auto" | "fit",
): Scene {
  const { dense } = placement;
  const plan = planOf(frame, placement, room);
  const { plans, metrics, columnPitch, lanesWidth, lanesHeight } = plan;
  const { shownRoots, hiddenRoots, rootsHeight, neededHeight, fit, auto } = plan;
  const whole = Math.min(fit, room.height / neededHeight, ZOOM.most);
  const zoom = wantedZoom === "auto" ? auto : wantedZoom === "fit" ? whole : wantedZoom;
  const spare = Math.max(0, room.height / Math.max(zoom, whole) - lanesHeight);

  const lanes: Lane[] = [];
  const nodes = new Map<number | null, Node>();
  const groups: GroupNode[] = [];
  let top = 0;
  for (const { space, cells, occupancy, rows } of plans) {
    const height = laneHeight(rows, metrics) + (takesNewObjects(space) ? spare : 0);
    const lane = { space, top, height, columnPitch, rowPitch: metrics.row, occupancy };
    lanes.push(lane);
    for (const [item, cell] of cells) {
      const { x, y } = centreOf(lane, cell);
      const { width, height } = "count" in item ? GROUP : metrics.node;
      if ("count" in item) groups.push({ x, y, width, height, group: item });
      else nodes.set(item.id, { x, y, width, height, object: item });
    }
    top += height + LANE_GAP;
  }
  const boxes = new Map<number | null, Box>(nodes);
  for (const node of groups) boxes.set(node.group.id, node);

  const height = Math.max(top - LANE_GAP, rootsHeight);
  const router = new Router([...boxes.values()], height, routes);
  const gap = dense ? HEAD_GAP - 3 : HEAD_GAP;
  // In the order of birth, which no step changes: moving an element would cut its transition.
  const ordered = [...nodes.values()].sort((a, b) => a.object.id - b.object.id);
  const links = ordered.flatMap((node) =>
    node.object.fields.flatMap((field) => {
      const to = nodes.get(field.target);
      if (!to) return [];
      return [
        { holder: node.object, field, target: to.object, route: router.route(node, to, gap) },
      ];
    }),
  );
  const bundles = frame.groupLinks.flatMap(({ from, to, count }) => {
    const [start, end] = [boxes.get(from), boxes.get(to)];
    return start && end ? [{ count, route: router.route(start, end) }] : [];
  });
  const rootsEnd = height - Math.sign(hiddenRoots) * ROOT_PITCH;
  const roots = stackRoots(shownRoots, boxes, rootsEnd).map(({ root, node, box }) => {
    // From the pill's tip, or a bent arrow would cross the pills beside it. To the object's left
    // side, clear of its ring and of the anchor on its corner.
    const tip = { ...TIP, x: box.x + ROOT.width / 2, y: box.y };
    const end = node && { ...TIP, x: node.x - node.width / 2 - gap, y: node.y };
    return { root, box, route: end ? router.route(tip, end, 0) : null };
  });
  const width = Math.max(lanesWidth, room.width / zoom);
  return {
    width,
    height,
    visibleWidth: room.width / zoom,
    zoom,
    overflows: width * zoom > room.width + 1 || height * zoom > room.height + 1,
    dense,
    nodeSize: metrics.node,
    lanes,
    nodes: ordered,
    groups,
    links,
    bundles,
    roots,
    hiddenRoots,
  };
}
