import { THREADED } from "./builds.js";
import type { Connection } from "./connection.js";
import { loadEngine } from "./host.js";
import { spawn } from "./spawn.js";

const MAX_THREADS_OF_A_KIND = 4;
/** Reference queue, finalizer, watchdog and heap trimmer. The GC daemon is the first marker. */
const OTHER_DAEMONS = 4;

export interface ThreadPool {
  director: Connection;
  /** Ends every worker. */
  run: AbortController;
}

/**
 * One worker directs the run, and its pool has one for each mutator, marker and daemon. The page
 * starts them all, so that it hears of a crash in any, and can end them even while the director is
 * blocked. They also end if `begin` fails.
 */
export async function withThreadPool<T>(
  counts: { mutators: number; markers: number },
  disposed: AbortSignal,
  begin: (pool: ThreadPool) => Promise<T>,
): Promise<T> {
  const threads =
    checked("mutators", counts.mutators) + checked("markers", counts.markers) + OTHER_DAEMONS;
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
    return await begin({ director, run });
  } catch (error) {
    run.abort(error);
    throw error;
  }
}

/** The engine checks these too, but only after a worker has been started for each. */
function checked(kind: string, count: number): number {
  if (!Number.isInteger(count) || count < 1 || count > MAX_THREADS_OF_A_KIND) {
    throw new RangeError(`${kind} must be from 1 to ${MAX_THREADS_OF_A_KIND}, not ${count}`);
  }
  return count;
}
