/**
 * The JavaScript half of wasm-bindgen-rayon, in place of the crate's own. That one starts nested
 * workers and never reports their failures; with this one the page starts them (see `live.ts`).
 */

import type { PoolTicket } from "../protocol.js";

interface PoolBuilder {
  receiver(): number;
  build(): void;
}

/** Never cleared: the threads read from the builder, which is freed once it is unreachable. */
let pool: { ticket: PoolTicket; builder: PoolBuilder } | null = null;

/** The engine's `initThreadPool` calls this before it returns. */
export async function startWorkers(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  builder: PoolBuilder,
): Promise<void> {
  pool = { ticket: { module, memory, receiver: builder.receiver() }, builder };
}

export function openedPool(): NonNullable<typeof pool> {
  if (!pool) throw new Error("This worker has no thread pool");
  return pool;
}
