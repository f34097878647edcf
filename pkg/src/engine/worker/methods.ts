/** What a worker does for each call. */

import { glue, initialSharedPages } from "heapglass:glue";
import type { Methods } from "../protocol.js";
import type { EngineLive, EngineSession } from "../types.js";
import { createSharedMemory } from "./memory.js";
import { openedPool } from "./pool.js";

const sessions = new Map<number, EngineSession>();
let live: EngineLive | undefined;

function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`This worker has no ${what}`);
  return value;
}

const session = (id: number) => required(sessions.get(id), "such session");

export const methods: Methods = {
  async load(wasmUrl) {
    const memory = initialSharedPages === null ? undefined : createSharedMemory(initialSharedPages);
    await glue.default({ module_or_path: wasmUrl, memory });
    return glue.memoryIsShared();
  },
  run: (source, options) => glue.run(source, options),

  open(id, source, options) {
    sessions.set(id, new glue.Session(source, options));
    return session(id).outline();
  },
  frame: (id, step) => session(id).frame(step),
  state: (id, step) => session(id).state(step),
  memory: (id, step, begin, end) => session(id).memory(step, begin, end),
  close(id) {
    sessions.get(id)?.free();
    sessions.delete(id);
  },

  openPool(threads) {
    void required(glue.initThreadPool, "threads")(threads);
    return openedPool().ticket;
  },
  async joinPool({ module, memory, receiver }) {
    const work = required(glue.wbg_rayon_start_worker, "threads");
    await glue.default({ module_or_path: module, memory });
    // In a task of its own, so that the reply leaves first.
    setTimeout(() => work(receiver));
  },
  startLive(config) {
    openedPool().builder.build();
    live = new (required(glue.Live, "threads"))(config);
  },
  sample: () => required(live, "live run").sample(),
  stopLive: () => required(live, "live run").stop(),
};
