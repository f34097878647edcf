import type {
  HeapReading,
  LiveConfig,
  LiveCycle,
  LiveSample,
  LiveSummary,
  Workbench,
} from "heapglass/playground";
import { messageOf } from "./page-part.js";

const SAMPLE_MS = 40;
const HISTORY_MS = 10_000;
const KEPT_CYCLES = 50;

/** One workload on real threads, from its start to the check of its graph. */
export class LiveRun {
  status: "starting" | "running" | "stopping" | "stopped" = "starting";
  sample: LiveSample | null = null;
  readings: HeapReading[] = [];
  cycles: LiveCycle[] = [];
  summary: LiveSummary | null = null;
  failure: string | null = null;
  /** Resolves once the threads are gone. */
  readonly ended: Promise<void>;

  /** Waits for `previous`, so that two heaps never compete for the cores and the memory. */
  constructor(
    workbench: Workbench,
    config: LiveConfig,
    previous: LiveRun | undefined,
    private readonly onChange: () => void,
  ) {
    previous?.stop();
    this.ended = Promise.resolve(previous?.ended)
      .then(() => this.watch(workbench, config))
      .then(() => null, messageOf)
      .then((failure) => {
        this.failure = failure;
        this.status = "stopped";
        onChange();
      });
  }

  get active(): boolean {
    return this.status === "starting" || this.status === "running";
  }

  stop(): void {
    if (!this.active) return;
    this.status = "stopping";
    this.onChange();
  }

  private async watch(workbench: Workbench, config: LiveConfig): Promise<void> {
    if (!this.active) return;
    const live = await workbench.startLive(config);
    try {
      if (this.active) this.status = "running";
      while (this.active) {
        this.record(await live.sample());
        await new Promise((resolve) => setTimeout(resolve, SAMPLE_MS));
      }
    } finally {
      this.summary = await live.stop();
    }
  }

  private record(sample: LiveSample): void {
    const { elapsedMs, bytesAllocated, targetFootprint, concurrentStart, growthLimit } = sample;
    this.sample = sample;
    this.readings = [
      ...this.readings.filter((reading) => reading.elapsedMs > elapsedMs - HISTORY_MS),
      { elapsedMs, bytesAllocated, targetFootprint, concurrentStart, growthLimit },
    ];
    if (sample.cycles.length) this.cycles = [...this.cycles, ...sample.cycles].slice(-KEPT_CYCLES);
    this.onChange();
  }
}
