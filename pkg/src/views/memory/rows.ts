import type { SpaceView, Text } from "../../engine/types.js";
import { isOldGeneration } from "../spaces.js";
import { terms } from "../terms.js";
import { messages } from "./messages.js";

/** `objects` comes with the allocator's rows, and `cards` with the mod-union table. */
export type MemoryRow = "objects" | "bitmaps" | "cards";

export interface Row {
  kind: "objects" | "regions" | "runs" | "pages" | "tlabs" | "live" | "mark" | "cards" | "entries";
  name: Text;
  help?: Text;
}

/** The rows that any of `spaces` needs. All have them together, so as to stay aligned. */
export function rowsFor(spaces: SpaceView[], wanted: readonly MemoryRow[]): Row[] {
  const { help } = messages;
  const row = (kind: Row["kind"], name: Text, help: Text, needs: (space: SpaceView) => unknown) =>
    spaces.some(needs) ? [{ kind, name, help }] : [];
  const hasTable = (space: SpaceView) => space.modUnion;
  const groups: Record<MemoryRow, Row[]> = {
    objects: [
      { kind: "objects", name: messages.objects },
      ...row("regions", messages.regions, help.regions, (it) => it.allocator === "region"),
      ...row("runs", messages.runs, help.runs, (it) => it.allocator === "rosalloc"),
      ...row("pages", messages.pages, help.pages, (it) => it.pageSize),
      ...row("tlabs", messages.tlabs, help.tlabs, (it) => it.tlabs),
    ],
    bitmaps: [
      ...row("live", terms.liveBits, help.live, (it) => it.hasLiveBitmap),
      { kind: "mark", name: terms.markBits, help: help.mark },
    ],
    cards: [
      { kind: "cards", name: terms.cards, help: help.cards },
      ...(spaces.filter(hasTable).every(isOldGeneration)
        ? row("entries", messages.rememberedSet, help.rememberedSet, hasTable)
        : row("entries", messages.modUnion, help.modUnion, hasTable)),
    ],
  };
  return (["objects", "bitmaps", "cards"] as const).flatMap((group) =>
    wanted.includes(group) ? groups[group] : [],
  );
}
