const PAGES_PER_MIB = 16;

/** The first is the module's own limit, which `crates/xtask/src/wasm.rs` sets. */
const MAXIMA_MIB = [1024, 512, 256, 128];

/** A shared memory reserves its maximum at once, and a phone may refuse a large one. */
export function createSharedMemory(initialPages: number): WebAssembly.Memory {
  let refusal: unknown;
  for (const mebibytes of MAXIMA_MIB) {
    try {
      const maximum = mebibytes * PAGES_PER_MIB;
      return new WebAssembly.Memory({ initial: initialPages, maximum, shared: true });
    } catch (error) {
      refusal = error;
    }
  }
  throw new Error(`the browser grants no shared memory (${refusal})`);
}
