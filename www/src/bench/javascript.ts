import type { BenchWorkload } from "heapglass/playground";
import type { Timed } from "./javascript-workloads.js";

/** In a fresh worker, and so on an empty heap. Null if the workload has no form in JavaScript. */
export function runOnBrowsersCollector(
  workload: BenchWorkload,
  size: number,
  signal: AbortSignal,
): Promise<Timed | null> {
  const worker = new Worker(new URL("./javascript-worker.ts", import.meta.url), { type: "module" });
  return new Promise<Timed | null>((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    worker.onmessage = ({ data }: MessageEvent<Timed | null>) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message));
    worker.postMessage([workload, size]);
  }).finally(() => worker.terminate());
}
