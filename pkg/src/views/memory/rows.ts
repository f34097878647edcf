import type { SpaceView, Text } from "../../engine/types.js";
import { isOldGeneration } from "../spaces.js";
import { terms } from "../words.js";
import { words } from "./words.js";

/** `objects` comes with the allocator's rows, and `cards` with the mod-union table. */
export type MemoryRow = "objects" | "bitmaps" | "cards";

export interface Row {
  kind: "objects" | "regions" | "runs" | "pages" | "tlabs" | "live" | "mark" | "cards" | "entries";
  name: Text;
  help?: Text;
}

/** The rows that any of `spaces` needs. All have them together, so as to stay aligned. */
export function rowsFor(spaces: SpaceView[], wanted: readonly MemoryRow[]): Row[] {
  const { help } = words;
  const row = (kind: Row["kind"], name: Text, help: Text, needs: (space: SpaceView) => unknown) =>
    spaces.some(needs) ? [{ kind, name, help }] : [];
  const hasTable = (space: SpaceView) => space.modUnion;
  const groups: Record<MemoryRow, Row[]> = {
    objects: [
      { kind: "objects", name: words.objects },
      ...row("regions", words.regions, help.regions, (it) => it.allocator === "region"),
      ...row("runs", words.runs, help.runs, (it) => it.allocator === "rosalloc"),
      ...row("pages", words.pages, help.pages, (it) => it.pageSize),
      ...row("tlabs", words.tlabs, help.tlabs, (it) => it.tlabs),
    ],
    bitmaps: [
      ...row("live", terms.liveBits, help.live, (it) => it.hasLiveBitmap),
      { kind: "mark", name: terms.markBits, help: help.mark },
    ],
    cards: [
      { kind: "cards", name: terms.cards, help: help.cards },
      ...(spaces.filter(hasTable).every(isOldGeneration)
        ? row("entries", words.rememberedSet, help.rememberedSet, hasTable)
        : row("entries", words.modUnion, help.modUnion, hasTable)),
    ],
  };
  return (["objects", "bitmaps", "cards"] as const).flatMap((group) =>
    wanted.includes(group) ? groups[group] : [],
  );
}
