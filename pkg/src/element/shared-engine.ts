/** One worker for every element on the page. It ends when the last of them has gone. */

import type { Session, Workbench } from "../engine/api.js";
import { asking } from "../engine/ask.js";
import { LEAN } from "../engine/builds.js";
import { Host } from "../engine/host.js";
import { openSession } from "../engine/session.js";
import type { EngineQueries, RunOptions, SessionQueries } from "../engine/types.js";

/** How long the others wait behind a run that its element has given up. */
const GRACE_MS = 500;

const engines = new Set<SharedEngine>();
let hosting: Promise<Host> | null = null;
/** Why the worker was ended, when that was for another element's sake. */
const interrupted = new Error("Another element's run was stopped");

/** One element's use of the worker. `dispose` ends that use, and leaves the others' alone. */
class SharedEngine implements Workbench {
  readonly threaded = false;
  readonly #sessions = new Set<Session>();
  readonly #unanswered = new Set<(reason: Error) => void>();
  #ended: Error | null = null;

  constructor(readonly host: Promise<Host>) {}

  readonly ask = asking<EngineQueries>((query, args) =>
    this.#call(async (host) => (await host.connect()).call("askEngine", query, args)),
  );

  run(source: string, options: RunOptions = {}) {
    return this.#call(async (host) => (await host.connect()).call("run", source, options));
  }

  async open(source: string, options: RunOptions = {}): Promise<Session> {
    const session = await this.#call(async (host) => {
      const opened = await openSession(host, source, options);
      if (this.#ended) opened.close();
      else this.#sessions.add(opened);
      return opened;
    });
    const ask = session.ask as (query: string, ...args: unknown[]) => Promise<unknown>;
    return {
      outline: session.outline,
      ask: asking<SessionQueries>((query, args) => this.#call(() => ask(query, ...args))),
      frame: (step) => this.#call(() => session.frame(step)),
      state: (step) => this.#call(() => session.state(step)),
      memory: (...args) => this.#call(() => session.memory(...args)),
      close: () => {
        if (this.#sessions.delete(session)) session.close();
      },
    };
  }

  async startLive(): Promise<never> {
    throw new Error("The elements' shared engine has no threads");
  }

  dispose(): void {
    if (!engines.delete(this)) return;
    this.#ended = new Error("This heap has been disposed");
    for (const reject of this.#unanswered) reject(this.#ended);
    for (const session of this.#sessions) session.close();
    this.#sessions.clear();
    // Later, so that a page which replaces its elements keeps the worker.
    setTimeout(() => this.#tidyUp(), GRACE_MS);
  }

  #tidyUp(): void {
    const isLast = engines.size === 0 && hosting === this.host;
    if (isLast) hosting = null;
    this.host
      .then(async (host) => {
        if (isLast) host.dispose();
        else if (this.#unanswered.size) (await host.connect()).end(interrupted);
      })
      // It never started, or has ended already.
      .catch(() => {});
  }

  /** Sessions outlive their worker, so a call that was interrupted is simply made again. */
  #call<T>(work: (host: Host) => Promise<T>): Promise<T> {
    const attempt = async (): Promise<T> => {
      if (this.#ended) throw this.#ended;
      return work(await this.host).catch((error) =>
        error === interrupted ? attempt() : Promise.reject(error),
      );
    };
    return new Promise((resolve, reject) => {
      this.#unanswered.add(reject);
      attempt()
        .then(resolve, reject)
        .finally(() => this.#unanswered.delete(reject));
    });
  }
}

export async function shareEngine(): Promise<Workbench> {
  hosting ??= Host.start(LEAN);
  const engine = new SharedEngine(hosting);
  engines.add(engine);
  try {
    await engine.host;
    return engine;
  } catch (error) {
    engines.delete(engine);
    if (hosting === engine.host) hosting = null;
    throw error;
  }
}
