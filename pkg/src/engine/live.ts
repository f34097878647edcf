import type { Live } from "./api.js";
import { asking } from "./ask.js";
import { THREADED } from "./builds.js";
import type { Connection } from "./connection.js";
import { loadEngine } from "./host.js";
import { spawn } from "./spawn.js";
import type { LiveConfig, LiveQueries, LiveSummary } from "./types.js";

const MAX_THREADS_OF_A_KIND = 4;
/** Reference queue, finalizer, watchdog and heap trimmer. The GC daemon is the first marker. */
const OTHER_DAEMONS = 4;

/**
 * One worker directs the run, and its pool has one for each mutator, marker and daemon. The page
 * starts them all, so that it hears of a crash in any, and can end them even while the director is
 * blocked.
 */
export async function startLive(config: LiveConfig, disposed: AbortSignal): Promise<Live> {
  const threads = threadCount(config, "mutators") + threadCount(config, "markers") + OTHER_DAEMONS;
  disposed.throwIfAborted();
  const run = new AbortController();
  disposed.addEventListener("abort", () => run.abort(disposed.reason), { signal: run.signal });

  /** The others would wait for a lost thread for ever, so all end together. */
  function enlist(worker: Connection): Connection {
    void worker.ended.then((reason) => run.abort(reason));
    return worker;
  }

  try {
    const director = enlist((await loadEngine(THREADED, run.signal)).connection);
    const ticket = await director.call("openPool", threads);
    const join = async () =>
      enlist(await spawn(THREADED.worker, run.signal)).call("joinPool", ticket);
    await Promise.all(Array.from({ length: threads }, join));
    await director.call("startLive", config);
    return controls(director, run);
  } catch (error) {
    run.abort(error);
    throw error;
  }
}

function controls(director: Connection, run: AbortController): Live {
  const stopped = new Error("This live run has stopped");
  let summary: Promise<LiveSummary> | null = null;
  const ask = asking<LiveQueries>((query, args) =>
    summary ? Promise.reject(stopped) : director.call("askLive", query, args),
  );
  return {
    ask,
    sample: () => ask("sample"),
    stop() {
      summary ??= ask("stop").finally(() => run.abort(stopped));
      return summary;
    },
  };
}

/** The engine checks these too, but only after a worker has been started for each. */
function threadCount(config: LiveConfig, kind: "mutators" | "markers"): number {
  const count = config[kind];
  if (!Number.isInteger(count) || count < 1 || count > MAX_THREADS_OF_A_KIND) {
    throw new RangeError(`${kind} must be from 1 to ${MAX_THREADS_OF_A_KIND}, not ${count}`);
  }
  return count;
}
