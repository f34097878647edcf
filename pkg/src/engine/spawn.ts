/** Starts a worker from a script on any origin. */

import { Connection } from "./connection.js";
import { startInNode } from "./node-worker.js";

/** The worker ends when `signal` aborts, with the signal's reason. */
export async function spawn(script: string, signal: AbortSignal): Promise<Connection> {
  const worker =
    typeof Worker === "undefined"
      ? await startInNode(script)
      : ((await startDirectly(script, signal)) ?? (await startFromBlob(script, signal)));
  if (!worker) {
    throw new Error(
      `Cannot start the Heapglass worker from ${script}. The file must be there; on another ` +
        "origin it needs CORS headers, and the page's Content-Security-Policy must allow blob: workers",
    );
  }
  const connection = new Connection(worker);
  const end = () => connection.end(signal.reason);
  if (signal.aborted) end();
  signal.addEventListener("abort", end);
  void connection.ended.then(() => signal.removeEventListener("abort", end));
  return connection;
}

/** The first choice, since a Content-Security-Policy may ban blobs. */
async function startDirectly(script: string, signal: AbortSignal): Promise<Worker | null> {
  return new URL(script).origin === globalThis.origin ? start(script, signal) : null;
}

/** A blob has the page's origin and isolation, whatever headers the script comes with. */
async function startFromBlob(script: string, signal: AbortSignal): Promise<Worker | null> {
  const blob = new Blob([`import ${JSON.stringify(script)};`], { type: "text/javascript" });
  const url = URL.createObjectURL(blob);
  try {
    return await start(url, signal);
  } finally {
    URL.revokeObjectURL(url);
  }
}

/** Null if the browser refuses the worker or cannot fetch its script. */
async function start(url: string, signal: AbortSignal): Promise<Worker | null> {
  signal.throwIfAborted();
  let worker: Worker;
  try {
    worker = new Worker(url, { type: "module", name: "heapglass" });
  } catch {
    return null;
  }
  const started = await new Promise<boolean>((resolve) => {
    const settle = (outcome: boolean) => {
      signal.removeEventListener("abort", fail);
      resolve(outcome);
    };
    const fail = () => settle(false);
    signal.addEventListener("abort", fail);
    worker.onmessage = () => settle(true);
    worker.onerror = fail;
  });
  if (started) return worker;
  worker.terminate();
  signal.throwIfAborted();
  return null;
}
