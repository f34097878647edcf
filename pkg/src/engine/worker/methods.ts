/** What a worker does for each call. */

import { glue, initialSharedPages, moduleAt } from "heapglass:glue";
import type { Methods, Reply } from "../protocol.js";
import type { DumpQueries, LiveQueries } from "../types.js";
import { dumpSource } from "./dump-source.js";
import { createSharedMemory } from "./memory.js";
import { openedPool } from "./pool.js";
import { closeSession, openSession, session } from "./sessions.js";

let dump: DumpQueries | undefined;
let live: LiveQueries | undefined;

function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`This worker has no ${what}`);
  return value;
}

function ask(target: object, query: string, args: unknown[]): unknown {
  const method: unknown = Reflect.get(target, query);
  if (typeof method !== "function") throw new Error(`The engine cannot answer "${query}"`);
  return Reflect.apply(method, target, args);
}

export const methods: Methods = {
  async load(wasmUrl) {
    const memory = initialSharedPages === null ? undefined : createSharedMemory(initialSharedPages);
    await glue.default({ module_or_path: await moduleAt(wasmUrl), memory });
    glue.onProgress((sentence) => postMessage({ kind: "running", sentence } satisfies Reply));
    return glue.memoryIsShared();
  },
  run: (source, options) => glue.run(source, options),
  askEngine: (query, args) => ask(glue, query, args),

  open: (id, source, options) => openSession(id, source, options).outline(),
  askSession: (id, query, args) => ask(session(id), query, args),
  close: closeSession,

  openDump(file, collector) {
    const source = dumpSource(file, (progress) =>
      postMessage({ kind: "progress", progress } satisfies Reply),
    );
    dump = new (required(glue.HeapDump, "heap dumps"))(source, collector);
  },
  askDump: (query, args) => ask(required(dump, "heap dump"), query, args),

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
  bench(settings) {
    openedPool().builder.build();
    return required(glue.bench, "threads")(settings);
  },
  askLive: (query, args) => ask(required(live, "live run"), query, args),
};
