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
/** The inspector shows this much of an object. */
export const INSPECTED_BYTES = 96;
const MOST_CARDS = 400;
const WINDOW = { gap: 16 << 10, size: 512 << 10 };

export interface Range {
  begin: number;
  end: number;
}

/** Cards that follow each other in memory, within one region if the space has regions. */
export interface Stretch extends Range {
  region: RegionView | undefined;
}

/** An object, or its old copy. */
export interface Block {
  object: ObjectView;
  address: number;
}

function blocksOf(space: SpaceView, frame: Frame): Block[] {
  return frame.objects.flatMap((object) => {
    const { address, forwardedFrom: old } = object;
    return [
      ...(old !== null && old !== address && holds(space, old) ? [{ object, address: old }] : []),
      ...(spaceOf(object, frame) === space ? [{ object, address }] : []),
    ];
  });
}

/**
 * The parts of a space worth drawing: the cards where objects start, and where small ones end.
 * At a scale where one bit is visible, the rest would be screens of nothing.
 */
function stretchesOf(space: SpaceView, frame: Frame): Stretch[] {
  const { cardSize } = frame;
  const addresses = [
    space.regions[0]?.begin ?? space.begin,
    ...space.regions.map((region) => region.begin),
    ...frame.touchedCards.filter((card) => holds(space, card)),
    ...blocksOf(space, frame).flatMap(({ address, object: { size } }) =>
      size <= cardSize ? [address, address + size - 1] : [address],
    ),
  ];
  const cards = [...new Set(addresses.map((address) => address - (address % cardSize)))];
  const stretches: Stretch[] = [];
  for (const card of cards.sort((a, b) => a - b).slice(0, MOST_CARDS)) {
    const region = space.regions.find(({ begin, end }) => card >= begin && card < end);
    const last = stretches.at(-1);
    if (last?.end === card && last.region === region) last.end += cardSize;
    else stretches.push({ begin: card, end: card + cardSize, region });
  }
  return stretches;
}

/** A space as it is drawn. */
export interface Ribbon {
  space: SpaceView;
  stretches: Stretch[];
  blocks: Block[];
  /** The stretch that the finger is in, or nearest to. */
  fingered: Stretch | undefined;
}

export function ribbonOf(space: SpaceView, frame: Frame): Ribbon {
  const { finger } = frame;
  const stretches = stretchesOf(space, frame);
  const inUse = frame.spaces.filter(({ begin, end }) => end > begin);
  const hasFinger = finger !== null && spaceBelow(inUse, finger) === space;
  return {
    space,
    stretches,
    // The dead go first: a new object may already lie over their bytes.
    blocks: blocksOf(space, frame).sort((a, b) => layerOf(a) - layerOf(b)),
    fingered: hasFinger
      ? (stretches.find(({ end }) => end > finger) ?? stretches.at(-1))
      : undefined,
  };
}

function layerOf({ object, address }: Block): number {
  return object.state === "live" ? 1 + Number(address === object.address) : 0;
}

/** The windows to ask the engine for, so that the memory view and the inspector can draw `frame`. */
export function windowsFor(frame: Frame): Range[] {
  return frame.spaces.flatMap((space) => {
    const ranges: Range[] = [];
    for (const stretch of stretchesOf(space, frame)) {
      const end = stretch.end + INSPECTED_BYTES;
      const last = ranges.at(-1);
      const joins = last && stretch.begin - last.end < WINDOW.gap && end - last.begin < WINDOW.size;
      if (joins) last.end = end;
      else ranges.push({ begin: stretch.begin, end });
    }
    return ranges;
  });
}

/** Looks addresses up in the raw tables. */
export class Tables {
  constructor(private readonly windows: MemoryWindow[]) {}

  private entry(table: "words" | "live" | "mark" | "cards", address: number, bytesEach: number) {
    const window = this.windows.findLast(({ begin, end }) => address >= begin && address < end);
    return window?.[table][Math.floor((address - window.begin) / bytesEach)];
  }

  word(address: number): number | undefined {
    return this.entry("words", address, 4);
  }

  /** The addresses in `range` whose bit is set. */
  setBits(bitmap: "live" | "mark", range: Range): number[] {
    return addressesIn(range, ALIGNMENT).filter((at) => this.entry(bitmap, at, ALIGNMENT));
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
