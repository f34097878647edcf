import type { Workbench } from "./api.js";
import type { Ask, EngineQueries } from "./types.js";
import { createWorkbench } from "./workbench.js";

/** Starts the engine when it is needed, and again after one was thrown away. */
export class EngineClient {
  /** Undefined while there is none, or it is still starting. */
  workbench?: Workbench;
  private starting: Promise<Workbench> | null = null;

  /** Starts the engine if it has to. */
  readonly ask: Ask<EngineQueries> = async (query, ...args) =>
    (await this.ready()).ask(query, ...args);

  constructor(private readonly create: () => Promise<Workbench> = createWorkbench) {}

  ready(): Promise<Workbench> {
    if (this.starting) return this.starting;
    const starting = this.create().then((workbench) => {
      if (this.starting === starting) this.workbench = workbench;
      // It was discarded while it started.
      else workbench.dispose();
      return workbench;
    });
    this.starting = starting;
    return starting;
  }

  /** Ends a run at once. Whoever waits for it gets an error, and must then `discard`. */
  interrupt(): void {
    this.workbench?.dispose();
  }

  /** Ends its sessions too, and rejects the calls that they wait for. */
  discard(): void {
    this.workbench?.dispose();
    this.workbench = undefined;
    this.starting = null;
  }
}
