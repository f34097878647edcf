import type { ReactiveController } from "lit";
import { property } from "lit/decorators.js";
import type { Ask, MemoryQueries } from "../../engine/types.js";
import { FrameView } from "../view.js";

/** A view whose detail is too costly to send with every frame, and is fetched while it shows. */
export class AskingView extends FrameView {
  /** The `ask` of the session that the frame is from. */
  @property({ attribute: false }) ask?: Ask<MemoryQueries>;
}

type Question<Query extends keyof MemoryQueries> = Parameters<MemoryQueries[Query]>;

/** Keeps the answer to one query up to date. Questions that are overtaken are never asked. */
export class Inquiry<Query extends keyof MemoryQueries> implements ReactiveController {
  /** Stays until the next one is here, so that stepping does not flicker. */
  answer: ReturnType<MemoryQueries[Query]> | undefined;
  private asked: unknown[] = [];
  private waiting = false;

  constructor(
    private readonly host: AskingView,
    private readonly query: Query,
    /** Undefined while there is nothing to ask. */
    private readonly question: () => Question<Query> | undefined,
  ) {
    host.addController(this);
  }

  hostUpdated(): void {
    const { ask } = this.host;
    const question = this.question();
    if (!ask || !question || this.waiting) return;
    const key = [ask, ...question];
    if (key.every((part, index) => part === this.asked[index])) return;
    this.asked = key;
    this.waiting = true;
    ask(this.query, ...question)
      // The session has been replaced or its engine has failed, which its owner reports.
      .catch(() => undefined)
      .then((answer) => {
        this.answer = answer;
        this.waiting = false;
        this.host.requestUpdate();
      });
  }
}
