/** Where the three builds of the engine lie. The bundler copies these files and fixes the URLs. */

import leanWasm from "../../wasm/lean/lean.lzma.wasm?url&no-inline";
import leanWorker from "../../wasm/lean/lean-worker.js?url&no-inline";
import threadedWasm from "../../wasm/threaded/threaded_bg.wasm?url&no-inline";
import threadedWorker from "../../wasm/threaded/threaded-worker.js?url&no-inline";
import unsharedWasm from "../../wasm/unshared/unshared_bg.wasm?url&no-inline";
import unsharedWorker from "../../wasm/unshared/unshared-worker.js?url&no-inline";

export interface Build {
  worker: string;
  wasm: string;
}

/** A worker that starts from a blob has no base for a relative URL. */
function absolute(url: string): string {
  const base = import.meta.url;
  return new URL(url, base).href;
}

export const THREADED: Build = { worker: absolute(threadedWorker), wasm: absolute(threadedWasm) };
export const UNSHARED: Build = { worker: absolute(unsharedWorker), wasm: absolute(unsharedWasm) };
/** For `<heap-glass>`: unshared, and made for size. */
export const LEAN: Build = { worker: absolute(leanWorker), wasm: absolute(leanWasm) };

/** Isolation is not enough: WebKit on Linux reports it, and cannot pass a memory to a worker. */
export function canShareMemory(): boolean {
  return globalThis.crossOriginIsolated && typeof SharedArrayBuffer === "function";
}
