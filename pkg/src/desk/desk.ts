import type { Session } from "../engine/api.js";
import { messageOf } from "../engine/protocol.js";
import type { Outline, RunOptions, Text } from "../engine/types.js";
import type { Gesture } from "../views/events.js";
import type { EngineKeeper } from "./engine-keeper.js";
import { appended } from "./lines.js";
import { type Arrival, type Moment, Player } from "./player.js";
import { Refusal } from "./refusal.js";
import { splice } from "./splice.js";
import { statementsFor } from "./statements.js";
import { words } from "./words.js";

export const AT_END: Arrival = { step: (outline) => outline.steps };
/** How many actions Undo can take back together with their moment. */
const TRAIL_LENGTH = 50;

/** A text, and a step of its run. */
export interface Place {
  source: string;
  step: number;
}

/** What an action works on. */
export interface Workpiece {
  source: string;
  moment: Moment;
  /** Runs another text out of sight. */
  rehearse<T>(source: string, look: (session: Session) => Promise<T>): Promise<T>;
}

/** What an action makes of it. */
export interface Edit {
  source: string;
  arrival: Arrival;
  notice?: Text;
}

/** `retracedFrom` is the text before an undo or a redo, and null for any other edit. */
export type OnEdit = (source: string, retracedFrom: string | null) => void;

/** Holds a scenario's text, and reports every change of it to its `OnEdit` at once. */
export interface Script {
  readonly source: string;
  replace(source: string): void;
}

export interface DeskSetUp<Editor extends Script> {
  source: string;
  arrival: Arrival;
  editor(source: string, onEdit: OnEdit): Editor;
  engine?: EngineKeeper;
  options?: RunOptions;
}

/** The scenario being worked on. Every action is an edit of its text, and so can be undone. */
export class ScriptDesk<Editor extends Script> {
  readonly editor: Editor;
  readonly player: Player;
  /** Why the last action did nothing, or not quite what was asked. */
  notice: Text | null = null;

  /** How to take up the edit in progress. Null when it comes from the editor itself. */
  private arrival: Arrival | null = null;
  /** The last load, and the run that was showing then. */
  private asked: { arrival: Arrival; after?: Session } = { arrival: AT_END };
  private trail: { before: Place; after: Edit }[] = [];
  /** Each text gets one restart unasked: it may be what crashes the engine. */
  private restarted = false;
  private actions = Promise.resolve();
  private waiting = 0;

  constructor(
    private readonly setUp: DeskSetUp<Editor>,
    private readonly onChange: () => void,
  ) {
    this.player = new Player(() => {
      queueMicrotask(() => this.restartAfterCrash());
      onChange();
    }, setUp.engine);
    this.editor = setUp.editor(setUp.source, (source, retracedFrom) => {
      this.notice = null;
      this.restarted = false;
      this.load(source, this.arrival ?? this.retrace(retracedFrom, source) ?? AT_END);
    });
    this.load(setUp.source, setUp.arrival);
  }

  get busy(): boolean {
    return this.waiting > 0 || this.player.busy;
  }

  get stopped(): boolean {
    return this.player.stopped;
  }

  get failure(): string | null {
    return this.player.failure;
  }

  get place(): Place {
    const { editor, player } = this;
    return { source: editor.source, step: player.moment ? player.step : Infinity };
  }

  goTo({ source, step }: Place): void {
    this.rewrite({ source, arrival: { step: () => step } });
  }

  /** Does `gesture` at the moment shown, or at the end where no statement fits there. */
  perform(gesture: Gesture): void {
    this.act(async (piece) => {
      const { frame, outline, session } = piece.moment;
      const spliced = await splice(piece, statementsFor(gesture, frame, outline));
      if (spliced) return spliced;
      const last = frame.step < outline.steps ? await session.frame(outline.steps) : frame;
      const source = appended(piece.source, statementsFor(gesture, last, outline));
      return { source, arrival: { ...AT_END, keepsPlaces: true } };
    });
  }

  /** Appends `fork` or a `gc` statement and plays on to it, or waits if motion is unwanted. */
  collect(statement: string): void {
    const plays = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.act(({ source, moment: { outline, frame } }) => {
      if (statement === "fork" && outline.forked) throw new Refusal(words.forkedAlready);
      const unseen = outline.cycles.find(({ lastStep }) => lastStep > this.player.furthestStep);
      // The last cycle is the one asked for: a fork runs a full one first, which is a long wait.
      const step = ({ cycles }: Outline) =>
        unseen
          ? Math.max(frame.step, unseen.firstStep)
          : Math.max(outline.steps + 1, cycles.at(-1)?.firstStep ?? 0);
      return {
        source: appended(source, [statement]),
        arrival: { step, plays, keepsPlaces: true },
        notice: unseen && words.followsUnseenCycle(statement),
      };
    });
  }

  /** Makes the edit that `compose` answers with, or shows the `Refusal` that it throws. */
  act(compose: (piece: Workpiece) => Edit | Promise<Edit>): void {
    this.player.pause();
    this.enqueue(async () => {
      await this.player.settled();
      const { moment, problem, failure } = this.player;
      if (failure !== null || this.stopped || !moment) return;
      if (problem?.kind === "input") throw new Refusal(words.fixFirst(problem.line));
      const { source } = this.editor;
      const edit = await compose({ source, moment, rehearse: this.rehearse });
      if (this.editor.source !== source) throw new Refusal(words.overtaken);
      this.rewrite(edit);
    });
  }

  /** Ends a run that takes too long. The text stays. */
  stop(): void {
    // A rehearsal shares the player's engine, which the player ends only while it has work.
    if (!this.player.busy) this.runAgain();
    this.player.stop();
  }

  runAgain(): void {
    const { source, step } = this.place;
    const { arrival, after } = this.asked;
    // A text that has never been shown is still to open where it was meant to.
    const wasShown = this.player.moment?.session !== after;
    this.load(source, wasShown ? { step: () => step, keepsPlaces: true } : arrival);
  }

  tell(notice: Text | null): void {
    this.notice = notice;
    this.onChange();
  }

  private restartAfterCrash(): void {
    const { failure, busy } = this.player;
    if (failure === null || busy || this.restarted) return;
    this.restarted = true;
    this.runAgain();
    this.tell(words.restarted(failure));
  }

  private readonly rehearse: Workpiece["rehearse"] = async (source, look) => {
    const session = await (await this.player.engine.ready()).open(source, this.setUp.options);
    return look(session).finally(() => session.close());
  };

  /** Undoing or redoing an action returns to the moment on that side of it. */
  private retrace(from: string | null, to: string): Arrival | null {
    for (const { before, after } of this.trail) {
      const { step, keepsPlaces } = after.arrival;
      if (from === before.source && to === after.source) return { step, keepsPlaces };
      if (from === after.source && to === before.source) {
        return { step: () => before.step, keepsPlaces };
      }
    }
    return null;
  }

  /** Actions wait their turn: each needs the names and the heap that the one before left. */
  protected enqueue(act: () => Promise<void>): void {
    this.waiting++;
    this.onChange();
    this.actions = this.actions
      .then(act)
      .catch((error) => {
        if (error instanceof Refusal) this.notice = error.reason;
        else if (!this.stopped) this.notice = words.notDone(messageOf(error));
      })
      .finally(() => {
        this.waiting--;
        this.onChange();
      });
  }

  private load(source: string, arrival: Arrival): void {
    this.asked = { arrival, after: this.player.moment?.session };
    this.player.load(source, arrival, this.setUp.options);
  }

  rewrite(edit: Edit): void {
    if (edit.source === this.editor.source) this.load(edit.source, edit.arrival);
    else {
      this.trail = [{ before: this.place, after: edit }, ...this.trail].slice(0, TRAIL_LENGTH);
      this.arrival = edit.arrival;
      this.editor.replace(edit.source);
      this.arrival = null;
    }
    this.notice = edit.notice ?? null;
  }
}
