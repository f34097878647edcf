/**
 * The engine as the playground uses it.
 *
 * A site needs no plug-in to find the workers and the wasm. `cargo xtask wasm` leaves them in
 * `pkg/wasm` as self-contained files, and `builds.ts` imports them as plain assets, which both
 * `vite build` and Vite's dev server handle. For threads, the server must send the headers
 * `Cross-Origin-Opener-Policy: same-origin` and `Cross-Origin-Embedder-Policy: require-corp`.
 */

import type { Live, Session, Workbench } from "./api.js";
import { asking } from "./ask.js";
import { checkSource, HostedHeap } from "./heap.js";
import { Host } from "./host.js";
import { startLive } from "./live.js";
import { openSession } from "./session.js";
import type { EngineQueries, LiveConfig, RunOptions } from "./types.js";

export async function createWorkbench(): Promise<Workbench> {
  return new HostedWorkbench(await Host.start());
}

class HostedWorkbench extends HostedHeap implements Workbench {
  readonly #host: Host;

  constructor(host: Host) {
    super(host);
    this.#host = host;
  }

  readonly ask = asking<EngineQueries>(async (query, args) =>
    (await this.#host.connect()).call("askEngine", query, args),
  );

  async open(source: string, options: RunOptions = {}): Promise<Session> {
    checkSource(source);
    return openSession(this.#host, source, { ...options });
  }

  async startLive(config: LiveConfig): Promise<Live> {
    if (!this.threaded) {
      throw new Error("Live needs shared memory, which only a cross-origin isolated page can have");
    }
    return startLive({ ...config }, this.#host.signal);
  }
}
