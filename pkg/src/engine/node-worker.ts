/** Under Node: a `worker_threads` thread that looks like a Web Worker, from inside and outside. */

import type { EngineWorker } from "./connection.js";
import type { Reply, Request } from "./protocol.js";

/** What is used of Node's `Worker`. Declared here, so that the package's users need no Node types. */
interface Thread {
  on(event: "message", listener: (reply: Reply) => void): void;
  on(event: "error" | "messageerror", listener: (error: Error) => void): void;
  postMessage(request: Request): void;
  terminate(): Promise<number>;
  ref(): void;
  unref(): void;
}

interface WorkerThreads {
  Worker: new (code: string, options: object) => Thread;
}

/** Gives the worker's script the three things that it needs of a browser, and starts it. */
const PRELUDE = `
const { parentPort, workerData } = require("node:worker_threads");
const { readFile } = require("node:fs/promises");
globalThis.addEventListener = (type, listener) => parentPort.on(type, (data) => listener({ data }));
globalThis.postMessage = (message, options) => parentPort.postMessage(message, options?.transfer);
globalThis.fetch = async (url) =>
  new Response(await readFile(new URL(url)), { headers: { "Content-Type": "application/wasm" } });
import(workerData);
`;

/** Not an import, which every bundler would try to resolve for the browser. */
function workerThreads(): WorkerThreads | undefined {
  const host = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return host.process?.getBuiltinModule?.("node:worker_threads") as WorkerThreads | undefined;
}

/** Resolves once the script has said `started`. The thread keeps Node alive only during a call. */
export function startInNode(script: string): Promise<EngineWorker> {
  const threads = workerThreads();
  if (!threads) throw new Error("Heapglass needs Web Workers, or Node 20.19 or later");
  // The process's own flags, such as --input-type, are not meant for the prelude.
  const thread = new threads.Worker(PRELUDE, { eval: true, workerData: script, execArgv: [] });
  let unanswered = 1;
  return new Promise((resolve, reject) => {
    const worker: EngineWorker = {
      onmessage: () => resolve(worker),
      onmessageerror: null,
      onerror: ({ message }) =>
        reject(new Error(`Cannot start the Heapglass worker from ${script}: ${message}`)),
      postMessage(request: Request) {
        thread.postMessage(request);
        if (unanswered++ === 0) thread.ref();
      },
      terminate: () => void thread.terminate(),
    };
    thread.on("message", (data) => {
      // A report of progress answers nothing: the call that it is about goes on.
      const isAnswer = data.kind !== "running" && data.kind !== "progress";
      if (isAnswer && --unanswered === 0) thread.unref();
      worker.onmessage?.({ data } as MessageEvent<Reply>);
    });
    thread.on("messageerror", () => worker.onmessageerror?.({} as MessageEvent));
    thread.on("error", ({ message }) =>
      worker.onerror?.({ message, preventDefault() {} } as ErrorEvent),
    );
  });
}
