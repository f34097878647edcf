import type { SpaceView } from "./memory.js";
import type { Outline } from "./outline.js";
import type { Text } from "./problem.js";
import type { CardState, SpaceName, State } from "./state.js";

/** One moment, read from heap bytes and side tables. */
export interface Frame {
  step: number;
  /** The statement that is running or just ran; 0 before the first. */
  line: number;
  /** The thread that took this step. */
  actor: string;
  narration: Text;
  /** Ids of the objects that this step is about. */
  touched: number[];
  /** Start addresses of the cards that this step is about. */
  touchedCards: number[];
  /** Indexes into `Outline.cycles` and that cycle's `phases`. */
  cycle: { index: number; phase: number | null; paused: boolean } | null;
  objects: ObjectView[];
  /** Live objects left out of `objects`, which holds at most 500. */
  omittedObjects: number;
  /** Empty up to 250 objects. Beyond that, all but a few named ones are in a group. */
  groups: GroupView[];
  groupLinks: GroupLink[];
  roots: RootView[];
  spaces: SpaceView[];
  threads: ThreadView[];
  /** Mark, allocation and live stacks: whichever this collector uses. */
  stacks: StackView[];
  /** Dalvik's: the end of the bitmap word being walked. What is marked below it is pushed. */
  finger: number | null;
  /** Marked objects from here on are yet to be scanned by that walk. At most `finger`. */
  walked: number | null;
  cardSize: number;
  bytesAllocated: number;
  /** The logcat lines so far; their durations are modelled. At most the last 50. */
  log: string[];
}

export interface ObjectView {
  /** Stays the same across steps and moves. */
  id: number;
  /** `A`; `A#1` once the name has gone to a newer object; for a class, its name; `F.finalizer`. */
  label: string;
  /** How a statement can name it now; null if the program cannot. */
  handle: string | null;
  type: string;
  /** A class object. It belongs in the memory view, not in the graph. */
  isClass: boolean;
  /** `freed` and `lost` objects stay in the frame until the statement after their cycle. */
  state: "live" | "freed" | "lost";
  address: number;
  size: number;
  space: SpaceName;
  /** Null outside a cycle. */
  colour: "white" | "grey" | "black" | null;
  /** In a space that the running cycle leaves alone. */
  immune: boolean;
  /** Allocated since the last cycle began; where objects are promoted, not promoted yet. */
  young: boolean;
  /** Where its old copy, with the forwarding address, still lies. */
  forwardedFrom: number | null;
  /** Where it is about to slide to, while its own lock word says so. */
  forwardsTo: number | null;
  /** This cycle has given it a new address. */
  moved: boolean;
  /** The group that stands for it in the graph. */
  group: number | null;
  lockWord: number;
  lockWordMeaning: Text;
  liveBit: boolean;
  markBit: boolean;
  card: CardState;
  /** Every reference field; for an array the first 8 elements and up to 64 non-null ones. */
  fields: FieldView[];
}

/** Objects of one type in one space. */
export interface GroupView {
  /** Negative, unlike any object's, and the same at every step. */
  id: number;
  type: string;
  space: SpaceName;
  /** Of one member, which tells spaces of one name apart. */
  address: number;
  /** These five leave out the freed. */
  count: number;
  bytes: number;
  white: number;
  grey: number;
  black: number;
  freed: number;
  /** This step is about a member. */
  touched: boolean;
}

/** The references from one group or object to another, where at least one is a group. */
export interface GroupLink {
  from: number;
  to: number;
  count: number;
}

export interface FieldView {
  /** `left`, or `3` for an array element. */
  name: string;
  /** What follows the holder's name in a store: `.left` or `[3]`. Null if it cannot be stored to. */
  selector: string | null;
  /** The word in memory. */
  value: number;
  target: number | null;
  /** `from-space`: the old copy of a moved object. `dangling`: reclaimed memory. */
  stale: "from-space" | "dangling" | null;
  /** The referent of a `Reference`, which marking does not follow. */
  weak: boolean;
  /** The kind of that `Reference`. */
  strength: "soft" | "weak" | "finalizer" | "phantom" | null;
}

export interface RootView {
  /** `drop NAME` removes it. */
  name: string;
  /** `local`, `static`, `jni-global` and so on. An `int` has a target only if stacks are conservative. */
  kind: string;
  /** It keeps nothing alive. */
  weak: boolean;
  thread: string | null;
  target: number | null;
  /** The group of its target. */
  group: number | null;
}

export interface ThreadView {
  name: string;
  /** ART's name: `Runnable`, `Suspended`, `Native`, `Waiting`, `WaitingPerformingGc`, … */
  state: string;
  suspendCount: number;
  /** `suspend`, `checkpoint`. */
  requests: string[];
}

export interface StackView {
  kind: "mark" | "allocation" | "live";
  title: Text;
  size: number;
  /** Ids of the top 32 entries, topmost last. */
  top: number[];
}

export interface TimeQueries {
  outline(): Outline;
  /** Each of these moves to `step` (cut to the last): forward by running, back by replaying. */
  frameJson(step: number): string;
  state(step: number): State;
  /** The first step after `step` that is about one of `objects`. */
  nextTouch(step: number, objects: Uint32Array): number | null;
  /** What names an object in an edited text too, where its id may differ. Not in the lean build. */
  identityOf(id: number): string | null;
  idOf(identity: string): number | null;
}
