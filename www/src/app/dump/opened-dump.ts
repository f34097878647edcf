/** One open dump: what the page has asked of its worker, and the latest answers. */

import type {
  Ask,
  CollectorChoice,
  CycleType,
  DumpClass,
  DumpCut,
  DumpCycle,
  DumpHeap,
  DumpListing,
  DumpObject,
  DumpQueries,
  DumpRow,
  DumpSummary,
  HeatMap,
  Text,
} from "heapglass/playground";
import { sentences } from "./messages.js";

const ROWS = 50;
const FREED_CLASSES = 100;
/** Each row is a dozen elements, so a longer list grows by no more than this at a time. */
const MOST_NEW_ROWS = 500;

const moreThan = (rows: number) => rows + Math.min(3 * rows, MOST_NEW_ROWS);

export interface Owner {
  /** The user has asked for something new, so the last failure is past. */
  began(): void;
  changed(): void;
  failed(error: unknown): void;
}

export class OpenedDump {
  view: "retainers" | "classes" = "retainers";
  heap: DumpHeap | "" = "";
  /** While there is one, `objects` are what it finds. */
  query = "";
  rows = ROWS;
  objects: DumpListing<DumpRow> = { total: 0, items: [] };
  /** How many more the search would find without the heap filter. */
  foundInOtherHeaps = 0;
  classes: DumpClass[] = [];

  object: DumpObject | null = null;
  /** The objects that were shown before this one. */
  readonly trail: string[] = [];
  private objectRows = ROWS;

  collectors: CollectorChoice[] = [];
  cycle: { report: DumpCycle; afterMarking: HeatMap[] } | null = null;
  maps: HeatMap[] = [];
  /** What the last change did. */
  news: Text | null = null;
  isChanging = false;
  private lastChange = Promise.resolve();
  private wantedCollector: string | null = null;
  private pending = 0;

  /** Starts on the app's own heap, and on `selected` or else its biggest retainer. */
  static async start(file: File, ask: Ask<DumpQueries>, owner: Owner, selected?: string) {
    const dump = new OpenedDump(file, ask, owner, await ask("summary"));
    if (dump.summary.heaps.app && Object.keys(dump.summary.heaps).length > 1) dump.heap = "app";
    await dump.refresh();
    const first = selected ?? dump.objects.items[0]?.id;
    if (first) dump.object = await ask("object", first, ROWS);
    return dump;
  }

  private constructor(
    readonly file: File,
    private readonly ask: Ask<DumpQueries>,
    private readonly owner: Owner,
    public summary: DumpSummary,
  ) {}

  get isBusy(): boolean {
    return this.pending > 0;
  }

  browse(change: Partial<Pick<OpenedDump, "view" | "heap" | "query">>): Promise<void> {
    Object.assign(this, change);
    this.rows = ROWS;
    return this.work(() => this.fetchList());
  }

  listMore(): Promise<void> {
    this.rows = moreThan(this.rows);
    return this.work(() => this.fetchList());
  }

  select(id: string): Promise<void> {
    if (this.object && this.object.id !== id) this.trail.push(this.object.id);
    return this.show(id, ROWS);
  }

  back(): Promise<void> {
    return this.show(this.trail.pop(), ROWS);
  }

  showMore(): Promise<void> {
    return this.show(this.object?.id, moreThan(this.objectRows));
  }

  cut(cut: DumpCut): Promise<void> {
    return this.change(async () => {
      const before = this.summary.strongly_reachable;
      const count = await (cut.kind === "reference"
        ? this.ask("cutReference", cut.holder, cut.field)
        : this.ask(cut.kind === "root" ? "cutRoot" : "cutOff", cut.object));
      const after = (await this.ask("summary")).strongly_reachable;
      const loose = { objects: before.objects - after.objects, bytes: before.bytes - after.bytes };
      return sentences.cut(count, loose);
    });
  }

  collect(type: CycleType, clearSoft: boolean): Promise<void> {
    return this.change(async () => {
      this.cycle = await this.ask("collect", type, clearSoft, FREED_CLASSES);
      return sentences.freed(this.cycle.report, this.summary.cuts.length > 0);
    });
  }

  /** Unlike a click on an object, this choice still holds when a running change has ended. */
  async chooseCollector(collector: string): Promise<void> {
    this.wantedCollector = collector;
    while (this.isChanging) await this.lastChange;
    if (this.wantedCollector === collector) await this.restart(collector, true);
  }

  restart(collector: string, keepCuts: boolean): Promise<void> {
    return this.change(async () => {
      await this.ask("restart", collector, keepCuts);
      this.cycle = null;
      return sentences.restarted(collector, keepCuts && this.summary.cuts.length > 0);
    });
  }

  private show(id: string | undefined, rows: number): Promise<void> {
    this.objectRows = rows;
    return this.work(async () => {
      if (id) this.object = await this.ask("object", id, rows);
    });
  }

  /** The worker answers in order, so the last request's answer is the one that stays. */
  private async fetchList(): Promise<void> {
    const { query, heap, rows } = this;
    if (query.trim()) {
      [this.objects, this.foundInOtherHeaps] = await Promise.all([
        this.ask("search", query, heap, rows),
        this.ask("countInOtherHeaps", query, heap),
      ]);
    } else if (this.view === "retainers") this.objects = await this.ask("retainers", heap, rows);
    else this.classes = (await this.ask("histogram", heap)).items;
  }

  get cycleTypes(): CycleType[] {
    return this.collectors.find(({ name }) => name === this.summary.collector)?.types ?? [];
  }

  private async refresh(): Promise<void> {
    const { ask, object } = this;
    [this.summary, this.collectors, this.maps, this.object] = await Promise.all([
      ask("summary"),
      ask("collectors"),
      ask("heatMaps"),
      object && ask("object", object.id, this.objectRows),
      this.fetchList(),
    ]);
  }

  /** One at a time: a second click would be aimed at a heap that is no longer there. */
  private async change(act: () => Promise<Text>): Promise<void> {
    if (this.isChanging) return;
    this.isChanging = true;
    this.lastChange = this.work(async () => {
      try {
        const news = await act();
        await this.refresh();
        this.news = news;
      } finally {
        this.isChanging = false;
      }
    });
    await this.lastChange;
  }

  private async work(task: () => Promise<void>): Promise<void> {
    this.pending++;
    this.owner.began();
    this.owner.changed();
    await task().catch((error) => this.owner.failed(error));
    this.pending--;
    this.owner.changed();
  }
}
