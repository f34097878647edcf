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

/** A file's text, however an editor saved it. Null if it is none. */
export function decodeScenario(bytes: Uint8Array): string | null {
  for (const encoding of encodingsOf(bytes)) {
    try {
      const source = new TextDecoder(encoding, { fatal: true }).decode(bytes);
      if (!source.includes("\0")) return source;
    } catch {
      // Not this encoding.
    }
  }
  return null;
}
