/**
 * What the playground site is built on: the engine with stepping and Live, and the views.
 * Importing it defines the `hg-*` elements.
 *
 * Not yet stable: any of this may change between releases. `createHeap` is the stable API.
 */

export type * from "./engine/api.js";
export { runBenchmark } from "./engine/benchmark.js";
export { EngineClient } from "./engine/client.js";
export { DumpRefusal, openDump } from "./engine/dump.js";
export { messageOf } from "./engine/protocol.js";
export type * from "./engine/types.js";
export { createWorkbench } from "./engine/workbench.js";
export * from "./live/index.js";
export { decodeShare, encodeShare, type Shared, ShareError } from "./share.js";
export * from "./state/index.js";
export * from "./views/index.js";
