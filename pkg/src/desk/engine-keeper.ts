import type { Workbench } from "../engine/api.js";
import { createWorkbench } from "../engine/workbench.js";

/** Starts the engine when it is needed, and again after one was thrown away. */
export class EngineKeeper {
  /** Undefined while there is none, or it is still starting. */
  workbench?: Workbench;
  private starting: Promise<Workbench> | null = null;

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

  /** Ends its sessions too, and rejects the calls that they wait for. */
  discard(): void {
    this.workbench?.dispose();
    this.workbench = undefined;
    this.starting = null;
  }
}
