import { decompress } from "lzma1";

/** The first byte of an LZMA stream has its parameters, which `crates/xtask/src/wasm.rs` sets. */
const LZMA_PROPERTIES = 0x04;

/**
 * The lean module travels packed with LZMA, a fifth smaller than gzip would make it, on any host.
 * Browsers have no stronger format than gzip in common that a script can ask them to unpack.
 */
export async function moduleAt(url: string): Promise<Uint8Array> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const packed = new Uint8Array(await response.arrayBuffer());
  // Such as a host's front page, for a missing file. Its "size" would be gigabytes.
  if (packed[0] !== LZMA_PROPERTIES) throw new Error("the server sent another file");
  return decompress(packed);
}
