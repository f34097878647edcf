import { withThreadPool } from "./thread-pool.js";
import type { BenchSettings, Measurement } from "./types.js";

/** In workers and a memory of its own, which end with it or when `signal` aborts. */
export function runBenchmark(settings: BenchSettings, signal: AbortSignal): Promise<Measurement> {
  const counts = { mutators: 1, markers: settings.markers };
  return withThreadPool(counts, signal, async ({ director, run }) => {
    const measurement = await director.call("bench", settings);
    run.abort(new Error("This benchmark has ended"));
    return measurement;
  });
}
