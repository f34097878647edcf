import { createWorkbench, type Workbench } from "heapglass/playground";

/** Starts the engine when it is needed, and again after one was thrown away. */
export class EngineKeeper {
  /** Undefined while there is none, or it is still starting. */
  workbench?: Workbench;
  private starting: Promise<Workbench> | null = null;

  ready(): Promise<Workbench> {
    this.starting ??= createWorkbench().then((workbench) => {
      this.workbench = workbench;
      return workbench;
    });
    return this.starting;
  }

  /** Ends its sessions too, and rejects the calls that they wait for. */
  discard(): void {
    this.workbench?.dispose();
    this.workbench = undefined;
    this.starting = null;
  }
}
