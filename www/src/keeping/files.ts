/** Files into text, however an editor saved them, and downloads. */

import { Refusal } from "../refusal.js";
import { words } from "./words.js";

const MAX_SOURCE_BYTES = 32 << 20;

/** The same choice as the command line makes. */
function encodingsOf(bytes: Uint8Array): string[] {
  const startsWith = (...mark: number[]) => mark.every((byte, index) => bytes[index] === byte);
  if (startsWith(0xef, 0xbb, 0xbf)) return ["utf-8"];
  if (startsWith(0xff, 0xfe)) return ["utf-16le"];
  if (startsWith(0xfe, 0xff)) return ["utf-16be"];
  // Keywords are ASCII, so UTF-16 without its mark has zeros on one side.
  const zerosAt = (parity: number) =>
    bytes.reduce((sum, byte, index) => sum + Number(byte === 0 && index % 2 === parity), 0);
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (odd > even) return ["utf-16le"];
  return even > 0 ? ["utf-16be"] : ["utf-8", "gb18030"];
}

/** Rejects with a `Refusal`. */
export async function readScenario(file: File): Promise<string> {
  if (file.size > MAX_SOURCE_BYTES) throw new Refusal(words.tooLarge(file.name));
  const buffer = await file.arrayBuffer().catch(() => {
    throw new Refusal(words.unreadable(file.name));
  });
  const bytes = new Uint8Array(buffer);
  for (const encoding of encodingsOf(bytes)) {
    try {
      const source = new TextDecoder(encoding, { fatal: true }).decode(bytes);
      if (!source.includes("\0")) return source;
    } catch {
      // Not this encoding.
    }
  }
  throw new Refusal(words.notText(file.name));
}

export function download(name: string, contents: Blob): void {
  const href = URL.createObjectURL(contents);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // Some browsers read the URL only after they have asked where to save.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
