import type { Session } from "../engine/api.js";
import { messageOf } from "../engine/protocol.js";
import type { Ask, EngineQueries, Outline, Text } from "../engine/types.js";
import type { Gesture } from "./gestures.js";
import { statementsFor } from "./gestures.js";
import { appended } from "./lines.js";
import { messages } from "./messages.js";
import { Player, type PlayerSetUp } from "./player.js";
import type { OpenAt } from "./player-state.js";
import * as actions from "./player-state.js";
import { Refusal } from "./refusal.js";
import type { Snapshot } from "./snapshots.js";
import { splice } from "./splice.js";

export const AT_END: OpenAt = { step: (outline) => outline.steps };
/** How many actions Undo can take back together with their moment. */
const HISTORY_LENGTH = 50;

/** A text, and a step of its run. */
export interface RunPosition {
  source: string;
  step: number;
}

/** What an action works on. */
export interface EditContext {
  source: string;
  snapshot: Snapshot;
  ask: Ask<EngineQueries>;
  /** Runs another text out of sight. */
  dryRun<T>(source: string, look: (session: Session) => Promise<T>): Promise<T>;
}

/** What an action makes of it. */
export interface Edit {
  source: string;
  openAt: OpenAt;
  notice?: Text;
}

/** `retracedFrom` is the text before an undo or a redo, and null for any other edit. */
export type OnEdit = (source: string, retracedFrom: string | null) => void;

/** Holds a scenario's text, and reports every change of it to its `OnEdit` at once. */
export interface Script {
  readonly source: string;
  replace(source: string): void;
}

export interface DocumentSetUp<Editor extends Script> extends PlayerSetUp {
  source: string;
  openAt: OpenAt;
  editor(source: string, onEdit: OnEdit): Editor;
}

/** The scenario being worked on. Every action is an edit of its text, and so can be undone. */
export class ScenarioDocument<Editor extends Script> {
  readonly editor: Editor;
  readonly player: Player;

  /** How to take up the edit in progress. Null when it comes from the editor itself. */
  private openAt: OpenAt | null = null;

  private history: { before: RunPosition; after: Edit }[] = [];
  private edits = Promise.resolve();

  constructor(
    private readonly setUp: DocumentSetUp<Editor>,
    onChange: () => void,
  ) {
    this.player = new Player(setUp, onChange);
    this.editor = setUp.editor(setUp.source, (source, retracedFrom) => {
      this.tell(null);
      this.player.load(source, this.openAt ?? this.retrace(retracedFrom, source) ?? AT_END);
    });
    this.player.load(setUp.source, setUp.openAt);
  }

  get busy(): boolean {
    return this.player.state.pendingEdits > 0 || this.player.state.busy;
  }

  get stopped(): boolean {
    return this.player.state.stopped;
  }

  get failure(): string | null {
    return this.player.state.failure;
  }

  get position(): RunPosition {
    const { snapshot, step } = this.player.state;
    return { source: this.editor.source, step: snapshot ? step : Infinity };
  }

  goTo({ source, step }: RunPosition): void {
    this.rewrite({ source, openAt: { step: () => step } });
  }

  /** Does `gesture` at the moment shown, or at the end where no statement fits there. */
  perform(gesture: Gesture): void {
    this.act(async (context) => {
      const { frame, outline, session } = context.snapshot;
      const spliced = await splice(context, statementsFor(gesture, frame, outline));
      if (spliced) return spliced;
      const last = frame.step < outline.steps ? await session.frame(outline.steps) : frame;
      const source = appended(context.source, statementsFor(gesture, last, outline));
      return { source, openAt: { ...AT_END, keepsLayout: true } };
    });
  }

  /** Appends `fork` or a `gc` statement and plays on to it, or waits if motion is unwanted. */
  collect(statement: string): void {
    const plays = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.act(({ source, snapshot: { outline, frame } }) => {
      if (statement === "fork" && outline.forked) throw new Refusal(messages.forkedAlready);
      const unseen = outline.cycles.find(
        ({ lastStep }) => lastStep > this.player.state.furthestStep,
      );
      // The last cycle is the one asked for: a fork runs a full one first, which is a long wait.
      const step = ({ cycles }: Outline) =>
        unseen
          ? Math.max(frame.step, unseen.firstStep)
          : Math.max(outline.steps + 1, cycles.at(-1)?.firstStep ?? 0);
      return {
        source: appended(source, [statement]),
        openAt: { step, plays, keepsLayout: true },
        notice: unseen && messages.followsUnseenCycle(statement),
      };
    });
  }

  /** Makes the edit that `compose` answers with, or shows the `Refusal` that it throws. */
  act(compose: (context: EditContext) => Edit | Promise<Edit>): void {
    this.player.pause();
    this.enqueue(async () => {
      await this.player.settled();
      const { snapshot, problem, failure } = this.player.state;
      if (failure !== null || this.stopped || !snapshot) return;
      if (problem?.kind === "input") throw new Refusal(messages.fixFirst(problem.line));
      const { source } = this.editor;
      const edit = await compose({
        source,
        snapshot,
        ask: this.player.engine.ask,
        dryRun: this.dryRun,
      });
      if (this.editor.source !== source) throw new Refusal(messages.overtaken);
      this.rewrite(edit);
    });
  }

  /** Ends a run that takes too long. The text stays. */
  stop(): void {
    // A dry run shares the player's engine, which the player ends only while it has work.
    if (!this.player.state.busy) this.runAgain();
    this.player.stop();
  }

  runAgain(): void {
    this.player.runAgain();
  }

  tell(notice: Text | null): void {
    this.player.apply(actions.tell(notice));
  }

  private readonly dryRun: EditContext["dryRun"] = async (source, look) => {
    const session = await (await this.player.engine.ready()).open(source, this.setUp.options);
    return look(session).finally(() => session.close());
  };

  /** Undoing or redoing an action returns to the moment on that side of it. */
  private retrace(from: string | null, to: string): OpenAt | null {
    for (const { before, after } of this.history) {
      const { step, keepsLayout } = after.openAt;
      if (from === before.source && to === after.source) return { step, keepsLayout };
      if (from === after.source && to === before.source) {
        return { step: () => before.step, keepsLayout };
      }
    }
    return null;
  }

  /** Actions wait their turn: each needs the names and the heap that the one before left. */
  protected enqueue(act: () => Promise<void>): void {
    this.player.apply(actions.beginEdit);
    this.edits = this.edits
      .then(act)
      .catch((error) => {
        if (error instanceof Refusal) this.tell(error.reason);
        else if (!this.stopped) this.tell(messages.notDone(messageOf(error)));
      })
      .finally(() => this.player.apply(actions.endEdit));
  }

  rewrite(edit: Edit): void {
    if (edit.source === this.editor.source) this.player.load(edit.source, edit.openAt);
    else {
      this.history = [{ before: this.position, after: edit }, ...this.history].slice(
        0,
        HISTORY_LENGTH,
      );
      this.openAt = edit.openAt;
      this.editor.replace(edit.source);
      this.openAt = null;
    }
    this.tell(edit.notice ?? null);
  }
}
