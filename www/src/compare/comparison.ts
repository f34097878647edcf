import {
  type CollectorChoice,
  type ComparisonRow,
  EngineClient,
  messageOf,
  type Outline,
  Player,
  type Run,
  windowsFor,
} from "heapglass/playground";
import { Alignment } from "./alignment.js";

const STEP_MS = 700;

export interface Order {
  source: string;
  collectors: CollectorChoice[];
  /** The names of the two that stand side by side. */
  sides: string[];
  tabulatesAll: boolean;
  /** The step of the left run to arrive at. */
  openAt: (outline: Outline) => number;
  /** The time on the shared clock to arrive at instead. */
  time?: number;
  keepsLayout: boolean;
}

/** One scenario under two collectors, stepped together, and the table of their costs. */
export class Comparison implements Run {
  readonly players: Player[];
  rows: ComparisonRow[] = [];
  /** The text that each side runs. */
  sources: string[] = [];
  order: Order | null = null;
  time = 0;
  playing = false;
  stopped = false;

  private alignment = new Alignment([]);
  private readonly engine = new EngineClient();
  /** The order being worked on. Work on any other is abandoned. */
  private loading: Order | null = null;
  private tableFailure: string | null = null;
  private timer = 0;

  constructor(private readonly onChange: () => void) {
    this.players = [0, 1].map(() => new Player({ windowsFor }, onChange));
  }

  get length(): number {
    return this.alignment.length;
  }

  get busy(): boolean {
    return this.loading !== null || this.players.some((player) => player.state.busy);
  }

  get failure(): string | null {
    return (
      this.tableFailure ?? this.players.find(({ state }) => state.failure)?.state.failure ?? null
    );
  }

  async load(order: Order): Promise<void> {
    if (this.loading) this.engine.discard();
    this.order = order;
    this.loading = order;
    this.stopped = false;
    this.tableFailure = null;
    this.pause();
    try {
      await this.run(order);
    } catch (error) {
      if (this.loading === order) this.tableFailure = messageOf(error);
    }
    if (this.loading === order) this.loading = null;
    this.onChange();
  }

  runAgain(): void {
    if (this.order) void this.load({ ...this.order });
  }

  stop(): void {
    this.stopped = true;
    this.loading = null;
    this.engine.discard();
    for (const player of this.players) player.stop();
    this.pause();
  }

  /** Ends its workers for good. */
  close(): void {
    this.stop();
    for (const player of this.players) player.engine.discard();
  }

  seek(time: number): void {
    this.pause();
    this.moveTo(time);
  }

  seekSide(side: number, step: number): void {
    this.seek(this.alignment.timeOf(side, step));
  }

  play(): void {
    this.playing = true;
    this.moveTo(this.time < this.length ? this.time + 1 : 0);
    if (this.time < this.length) this.timer = window.setTimeout(() => this.play(), STEP_MS);
    else this.pause();
  }

  pause(): void {
    this.playing = false;
    clearTimeout(this.timer);
    this.onChange();
  }

  private moveTo(time: number): void {
    this.time = Math.max(0, Math.min(time, this.length));
    for (const [side, player] of this.players.entries()) {
      player.seek(this.alignment.stepAt(side, this.time));
    }
  }

  private async run(order: Order): Promise<void> {
    const { sides, collectors, openAt, keepsLayout } = order;
    const workbench = await this.engine.ready();
    const names = order.tabulatesAll ? collectors.map(({ name }) => name) : [...new Set(sides)];
    const rows = await workbench.ask("compare", order.source, names, 0);
    const shown = sides.flatMap((name) => rows.filter((row) => row.collector === name));
    // Each side runs with the set-up that its row was measured with.
    const changes = shown.map((row) =>
      workbench.ask("changeCollector", order.source, row.collector, row.android),
    );
    const sources = (await Promise.all(changes)).map(({ source }) => source);
    if (this.loading !== order) return;
    for (const [side, player] of this.players.entries()) {
      player.load(sources[side] ?? "", { step: openAt, keepsLayout });
    }
    await Promise.all(this.players.map((player) => player.settled()));
    if (this.loading !== order) return;
    this.rows = rows;
    this.sources = sources;
    this.alignment = new Alignment(
      this.players.flatMap(({ state }) => state.snapshot?.outline ?? []),
    );
    this.seek(order.time ?? this.alignment.timeOf(0, this.players[0]?.state.step ?? 0));
  }
}
