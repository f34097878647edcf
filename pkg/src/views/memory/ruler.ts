import { ALIGNMENT, type Range, type Ribbon, type Stretch } from "./ribbon.js";

/** Pixels for one bit. Few steps, so that the scale seldom changes in the middle of a cycle. */
const SLOT_WIDTHS = [18, 13, 10, 8];
/** Between two stretches, as the styles have it. */
const GAP_WIDTH = 14;

/** Where each address is drawn. Knowing that without the DOM is what lets most of it go undrawn. */
export class Ruler {
  readonly slotWidth: number;
  private readonly lefts = new Map<Stretch, number>();

  constructor(ribbons: Ribbon[], room: number) {
    const stretches = ribbons.flatMap((ribbon) => ribbon.stretches);
    const slots = stretches.reduce((sum, { begin, end }) => sum + (end - begin) / ALIGNMENT, 0);
    const gaps = (stretches.length - 1) * GAP_WIDTH;
    this.slotWidth =
      SLOT_WIDTHS.find((width) => slots * width + gaps <= room) ?? Math.min(...SLOT_WIDTHS);
    let left = 0;
    for (const stretch of stretches) {
      this.lefts.set(stretch, left);
      left += this.widthOf(stretch) + GAP_WIDTH;
    }
  }

  widthOf({ begin, end }: Range): number {
    return ((end - begin) / ALIGNMENT) * this.slotWidth;
  }

  /** Of `address`, or of the nearest place that is drawn. */
  leftOf(address: number): number {
    let nearest = { distance: Number.POSITIVE_INFINITY, left: 0 };
    for (const [{ begin, end }, left] of this.lefts) {
      const at = Math.max(begin, Math.min(address, end - ALIGNMENT));
      const distance = Math.abs(at - address);
      if (distance >= nearest.distance) continue;
      nearest = { distance, left: left + this.widthOf({ begin, end: at }) };
    }
    return nearest.left;
  }

  /** The cards of `stretch` between two pixels; empty if there are none. */
  partOf(stretch: Stretch, from: number, to: number, cardSize: number): Range {
    const cardWidth = this.widthOf({ begin: 0, end: cardSize });
    const cardsTo = (pixel: number) => (pixel - (this.lefts.get(stretch) ?? 0)) / cardWidth;
    return {
      begin: Math.max(stretch.begin, stretch.begin + Math.floor(cardsTo(from)) * cardSize),
      end: Math.min(stretch.end, stretch.begin + Math.ceil(cardsTo(to)) * cardSize),
    };
  }
}
