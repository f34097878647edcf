import { type Build, canShareMemory, THREADED, UNSHARED } from "./builds.js";
import type { Connection } from "./connection.js";
import { messageOf } from "./protocol.js";
import { spawn } from "./spawn.js";

export interface LoadedEngine {
  connection: Connection;
  threaded: boolean;
}

/** Starts a worker with `build` in it. */
export async function loadEngine(build: Build, signal: AbortSignal): Promise<LoadedEngine> {
  const connection = await spawn(build.worker, signal);
  try {
    return { connection, threaded: await connection.call("load", build.wasm) };
  } catch (cause) {
    signal.throwIfAborted();
    const error = new Error(`Cannot load ${build.wasm}: ${messageOf(cause)}`, { cause });
    connection.end(error);
    throw error;
  }
}

async function loadBestEngine(signal: AbortSignal): Promise<LoadedEngine> {
  if (canShareMemory()) {
    try {
      return await loadEngine(THREADED, signal);
    } catch (error) {
      signal.throwIfAborted();
      console.warn(`Heapglass runs without threads. ${messageOf(error)}`);
    }
  }
  return loadEngine(UNSHARED, signal);
}

/** Keeps one worker for stepped runs, and replaces it on the first call after it has ended. */
export class Host {
  readonly #lifetime: AbortController;
  readonly #load: () => Promise<LoadedEngine>;
  #engine: LoadedEngine;
  #replacement: Promise<Connection> | null = null;

  /** With the best build that the page can run, unless one is named. */
  static async start(build?: Build): Promise<Host> {
    const lifetime = new AbortController();
    const load = () =>
      build ? loadEngine(build, lifetime.signal) : loadBestEngine(lifetime.signal);
    return new Host(lifetime, load, await load());
  }

  private constructor(
    lifetime: AbortController,
    load: () => Promise<LoadedEngine>,
    engine: LoadedEngine,
  ) {
    this.#load = load;
    this.#lifetime = lifetime;
    this.#engine = engine;
  }

  get threaded(): boolean {
    return this.#engine.threaded;
  }

  /** Aborts on `dispose`. */
  get signal(): AbortSignal {
    return this.#lifetime.signal;
  }

  async connect(): Promise<Connection> {
    this.signal.throwIfAborted();
    if (this.#engine.connection.isOpen) return this.#engine.connection;
    this.#replacement ??= this.#replace().finally(() => {
      this.#replacement = null;
    });
    return this.#replacement;
  }

  dispose(): void {
    this.#lifetime.abort(new Error("This heap has been disposed"));
  }

  async #replace(): Promise<Connection> {
    this.#engine = await this.#load();
    return this.#engine.connection;
  }
}
