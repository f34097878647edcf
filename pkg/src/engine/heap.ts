import type { Heap } from "./api.js";
import { Host } from "./host.js";
import type { RunOptions, State } from "./types.js";

/** Starts the engine in a worker: on shared memory if the page is cross-origin isolated. */
export async function createHeap(): Promise<Heap> {
  return new HostedHeap(await Host.start());
}

export class HostedHeap implements Heap {
  readonly #host: Host;

  constructor(host: Host) {
    this.#host = host;
  }

  get threaded(): boolean {
    return this.#host.threaded;
  }

  async run(source: string, options: RunOptions = {}): Promise<State> {
    checkSource(source);
    return (await this.#host.connect()).call("run", source, options);
  }

  dispose(): void {
    this.#host.dispose();
  }
}

/** wasm-bindgen takes a string on trust, and may trap on anything else. */
export function checkSource(source: unknown): void {
  if (typeof source !== "string") {
    throw new TypeError(`A scenario must be a string, not ${typeof source}`);
  }
}
