import type { Method, Methods, Reply, Request, Result } from "./protocol.js";
import type { DumpProgress, Text } from "./types.js";

/** What is used of a Web Worker. `node-worker.ts` makes one out of Node's threads. */
export interface EngineWorker {
  onmessage: ((event: MessageEvent<Reply>) => void) | null;
  onmessageerror: ((event: MessageEvent) => void) | null;
  onerror: ((event: ErrorEvent) => void) | null;
  postMessage(request: Request): void;
  terminate(): void;
}

/** Each hears how far any run on this page has come, a few times a second while it goes on. */
export const runListeners = new Set<(sentence: Text) => void>();

interface Pending {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** One worker, as the page sees it: calls that always settle, whatever becomes of the worker. */
export class Connection {
  /** Resolves with the reason, once the worker has ended. */
  readonly ended: Promise<Error>;
  onProgress?: (progress: DumpProgress) => void;
  readonly #worker: EngineWorker;
  readonly #pending = new Map<number, Pending>();
  #nextId = 0;
  #endReason: Error | null = null;
  #reportEnd: (reason: Error) => void = () => {};

  /** Takes over a worker that has said `started`. */
  constructor(worker: EngineWorker) {
    this.#worker = worker;
    this.ended = new Promise((resolve) => {
      this.#reportEnd = resolve;
    });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#receive(data);
    worker.onmessageerror = () => this.#crash("its reply could not be read");
    worker.onerror = (event) => {
      event.preventDefault();
      this.#crash(event.message);
    };
    // Some browsers keep the shared memory of a page that has gone for as long as its workers run.
    globalThis.addEventListener?.("pagehide", this.#leavePage);
  }

  get isOpen(): boolean {
    return this.#endReason === null;
  }

  call<M extends Method>(method: M, ...args: Parameters<Methods[M]>): Promise<Result<M>> {
    if (this.#endReason) return Promise.reject(this.#endReason);
    return new Promise((resolve, reject) => {
      const request: Request = { id: this.#nextId++, method, args };
      this.#worker.postMessage(request);
      this.#pending.set(request.id, { resolve, reject });
    });
  }

  /** Pending and later calls reject with the first reason given. */
  end(reason: Error): void {
    if (this.#endReason) return;
    this.#endReason = reason;
    this.#worker.terminate();
    globalThis.removeEventListener?.("pagehide", this.#leavePage);
    for (const call of this.#pending.values()) call.reject(reason);
    this.#pending.clear();
    this.#reportEnd(reason);
  }

  #receive(reply: Reply): void {
    if (reply.kind === "crash") this.#crash(reply.message);
    if (reply.kind === "progress") this.onProgress?.(reply.progress);
    if (reply.kind === "running") for (const listener of runListeners) listener(reply.sentence);
    if (reply.kind !== "result" && reply.kind !== "error") return;
    const call = this.#pending.get(reply.id);
    this.#pending.delete(reply.id);
    if (reply.kind === "result") call?.resolve(reply.value);
    else call?.reject(new Error(reply.message));
  }

  #crash(cause: string): void {
    this.end(new Error(`The Heapglass engine crashed: ${cause}`));
  }

  readonly #leavePage = (): void => {
    this.end(new Error("The Heapglass engine stopped because the page was left"));
  };
}
