import type { Live, Workbench } from "../engine/api.js";
import { messageOf } from "../engine/protocol.js";
import type {
  Inspection,
  LiveConfig,
  LiveCycle,
  LiveSample,
  LiveSummary,
  Text,
} from "../engine/types.js";
import { text } from "../text.js";
import type { HeapReading } from "../views/live/heap-chart.js";

const SAMPLE_MS = 22;
const HISTORY_MS = 10_000;
const KEPT_CYCLES = 50;

const failed = (reason: string) => text(`The run failed: ${reason}`, `运行失败：${reason}`);

/** One workload on real threads, from its start to the check of its graph. */
export class LiveRun {
  status: "starting" | "running" | "freezing" | "frozen" | "stopping" | "stopped" = "starting";
  sample: LiveSample | null = null;
  readings: HeapReading[] = [];
  cycles: LiveCycle[] = [];
  /** Kept from one phase to the next, so that the page holds still. */
  inspection: Inspection | null = null;
  summary: LiveSummary | null = null;
  failure: Text | null = null;
  /** Resolves once the threads are gone. */
  readonly ended: Promise<void>;

  /** For the engine, in turn with the samples: so no sample is older than an order. */
  private order: "freeze" | "freezeAtNextPhase" | "resume" | null = null;
  private wantedAddress: number | null = null;
  private wake = () => {};

  /** Waits for `previous`, so that two heaps never compete for the cores and the memory. */
  constructor(
    workbench: Workbench,
    readonly config: LiveConfig,
    previous: LiveRun | undefined,
    private readonly onChange: () => void,
  ) {
    previous?.stop();
    this.ended = Promise.resolve(previous?.ended)
      .then(() => this.watch(workbench))
      .catch((error) => {
        this.failure = failed(messageOf(error));
      })
      .then(() => {
        this.status = "stopped";
        this.inspection = null;
        onChange();
      });
  }

  get active(): boolean {
    return this.status !== "stopping" && this.status !== "stopped";
  }

  stop(): void {
    if (this.active) this.change("stopping", null);
  }

  freeze(): void {
    if (this.status === "running") this.change("freezing", "freeze");
  }

  nextPhase(): void {
    if (this.status === "frozen") this.change("freezing", "freezeAtNextPhase");
  }

  resume(): void {
    if (this.status !== "frozen" && this.status !== "freezing") return;
    this.inspection = null;
    this.change("running", "resume");
  }

  inspect(address: number): void {
    this.wantedAddress = address;
    this.wake();
  }

  private change(status: LiveRun["status"], order: LiveRun["order"]): void {
    this.status = status;
    this.order = order;
    this.wake();
    this.onChange();
  }

  private async watch(workbench: Workbench): Promise<void> {
    if (!this.active) return;
    this.failure = (await workbench.ask("checkLive", this.config)).problem;
    if (this.failure) return;
    const live = await workbench.startLive(this.config);
    try {
      if (this.active) this.status = "running";
      while (this.active) await this.turn(live);
    } finally {
      this.summary = await live.stop();
    }
  }

  private async turn(live: Live): Promise<void> {
    const woken = new Promise<void>((resolve) => {
      this.wake = resolve;
    });
    const due = new Promise((resolve) => setTimeout(resolve, SAMPLE_MS));
    const { order } = this;
    this.order = null;
    if (order) await live.ask(order);
    if (this.status !== "frozen") this.record(await live.sample());
    const address = this.wantedAddress;
    if (this.status === "frozen" && address !== null) {
      this.wantedAddress = null;
      const inspection = await live.ask("inspect", address);
      if (this.status === "frozen") this.inspection = inspection;
    }
    this.onChange();
    // Nothing in a frozen heap changes.
    await (this.status === "frozen" ? woken : due);
  }

  private record(sample: LiveSample): void {
    const { elapsedMs, bytesAllocated, targetFootprint, concurrentStart, growthLimit } = sample;
    this.sample = sample;
    this.readings = [
      ...this.readings.filter((reading) => reading.elapsedMs > elapsedMs - HISTORY_MS),
      { elapsedMs, bytesAllocated, targetFootprint, concurrentStart, growthLimit },
    ];
    if (sample.cycles.length) this.cycles = [...this.cycles, ...sample.cycles].slice(-KEPT_CYCLES);
    if (sample.frozen && this.status === "freezing" && !this.order) {
      this.status = "frozen";
      const shown = this.inspection?.objects[0]?.address ?? this.inspection?.begin;
      this.wantedAddress = shown ?? firstInUse(sample);
    }
  }
}

function firstInUse({ maps }: LiveSample): number | null {
  const map =
    maps.find(({ space, live }) => space === "allocation" && live.some(Boolean)) ?? maps[0];
  return map ? map.begin + Math.max(map.live.findIndex(Boolean), 0) * map.bytesPerCell : null;
}
