import type { BenchWorkload } from "heapglass/playground";
import { runInJavaScript } from "./javascript-workloads.js";

addEventListener("message", ({ data }: MessageEvent<[BenchWorkload, number]>) => {
  postMessage(runInJavaScript(...data));
});
