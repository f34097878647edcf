import type {
  CardState,
  Frame,
  MemoryWindow,
  ObjectView,
  RegionView,
  SpaceView,
} from "../../engine/types.js";
import { holds, spaceBelow, spaceOf } from "../spaces.js";

/** The bytes that one bit of a bitmap stands for. */
export const ALIGNMENT = 8;
const WINDOW = { gap: 16 << 10, size: 512 << 10 };

export interface Range {
  begin: number;
  end: number;
}

/** An object, or its old copy. */
export interface Block {
  object: ObjectView;
  address: number;
}

/** Cards that follow each other in memory, within one region if the space has regions. */
export interface Stretch extends Range {
  region: RegionView | undefined;
}

/** A space as it is drawn. */
export interface Ribbon {
  space: SpaceView;
  stretches: Stretch[];
  blocks: Block[];
  /** The stretch that the finger is in, or nearest to. */
  fingered: Stretch | undefined;
}

/**
 * The parts of a space worth drawing: the cards where objects start, and where small ones end.
 * At a scale where one bit is visible, the rest would be screens of nothing.
 */
function stretchesOf(space: SpaceView, blocks: Block[], frame: Frame): Stretch[] {
  const { cardSize } = frame;
  const cards = new Set<number>();
  const add = (address: number) => cards.add(address - (address % cardSize));
  for (const { address, object } of blocks) {
    add(address);
    if (object.size <= cardSize) add(address + object.size - 1);
  }
  frame.touchedCards.filter((card) => holds(space, card)).forEach(add);
  add(space.regions[0]?.begin ?? space.begin);
  for (const { begin } of [...space.regions, ...space.runs]) add(begin);

  const stretches: Stretch[] = [];
  for (const card of [...cards].sort((a, b) => a - b)) {
    const region = space.regions.find(({ begin, end }) => card >= begin && card < end);
    const last = stretches.at(-1);
    if (last?.end === card && last.region === region) last.end += cardSize;
    else stretches.push({ begin: card, end: card + cardSize, region });
  }
  return stretches;
}

function layOut(frame: Frame): Ribbon[] {
  const { finger, spaces } = frame;
  const blocksIn = new Map<SpaceView | undefined, Block[]>(spaces.map((space) => [space, []]));
  for (const object of frame.objects) {
    const { address, forwardedFrom: old } = object;
    if (old !== null && old !== address) {
      blocksIn.get(spaces.find((space) => holds(space, old)))?.push({ object, address: old });
    }
    blocksIn.get(spaceOf(object, frame))?.push({ object, address });
  }
  const inUse = spaces.filter(({ begin, end }) => end > begin);
  const drawn = spaces.filter((space) => inUse.includes(space) || space.name === "allocation");
  return drawn.map((space) => {
    // The dead go first: a new object may already lie over their bytes.
    const blocks = (blocksIn.get(space) ?? []).sort((a, b) => layerOf(a) - layerOf(b));
    const stretches = stretchesOf(space, blocks, frame);
    const hasFinger = finger !== null && spaceBelow(inUse, finger) === space;
    const fingered = hasFinger
      ? (stretches.find(({ end }) => end > finger) ?? stretches.at(-1))
      : undefined;
    return { space, stretches, blocks, fingered };
  });
}

const layouts = new WeakMap<Frame, Ribbon[]>();

/** One for each space in use. Worked out once a frame, however often pointing redraws it. */
export function ribbonsOf(frame: Frame): Ribbon[] {
  const ribbons = layouts.get(frame) ?? layOut(frame);
  layouts.set(frame, ribbons);
  return ribbons;
}

function layerOf({ object, address }: Block): number {
  return object.state === "live" ? 1 + Number(address === object.address) : 0;
}

/** The windows to ask the engine for, so that the memory view can draw `frame`. */
export function windowsFor(frame: Frame): Range[] {
  return ribbonsOf(frame).flatMap(({ stretches }) => {
    const ranges: Range[] = [];
    for (const { begin, end } of stretches) {
      const last = ranges.at(-1);
      const joins = last && begin - last.end < WINDOW.gap && end - last.begin < WINDOW.size;
      if (joins) last.end = end;
      else ranges.push({ begin, end });
    }
    return ranges;
  });
}

/** Looks addresses up in the raw tables. */
export class Tables {
  constructor(private readonly windows: MemoryWindow[]) {}

  private entry(table: "live" | "mark" | "cards", address: number, bytesEach: number) {
    const window = this.windows.findLast(({ begin, end }) => address >= begin && address < end);
    return window?.[table][Math.floor((address - window.begin) / bytesEach)];
  }

  /** The addresses in `range` whose bit is set. */
  setBits(bitmap: "live" | "mark", range: Range): number[] {
    return addressesIn(range, ALIGNMENT).filter((at) => this.entry(bitmap, at, ALIGNMENT));
  }

  /** False outside the windows. */
  isClear(bitmap: "live" | "mark", address: number): boolean {
    return this.entry(bitmap, address, ALIGNMENT) === 0;
  }

  card(address: number, cardSize: number): CardState {
    const value = this.entry("cards", address, cardSize);
    if (!value) return "clean";
    return value === 0x70 ? "dirty" : "aged";
  }
}

export function addressesIn({ begin, end }: Range, stride: number): number[] {
  return Array.from({ length: Math.ceil((end - begin) / stride) }, (_, i) => begin + i * stride);
}

export function overlaps(range: Range, begin: number, size: number): boolean {
  return begin < range.end && begin + size > range.begin;
}
