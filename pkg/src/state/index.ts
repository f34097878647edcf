/** A scenario at work, whoever draws it: its text, the edits that gestures make, and time. */

export type { Breakpoint } from "./breakpoints.js";
export { decodeScenario } from "./decode.js";
export {
  AT_END,
  type Edit,
  type EditContext,
  type OnEdit,
  type RunPosition,
  ScenarioDocument,
} from "./document.js";
export { type Gesture, statementsFor } from "./gestures.js";
export { type KeyFrames, keyFrameSteps } from "./key-frames.js";
export { appended, lastStepUpTo } from "./lines.js";
export { messages as documentMessages } from "./messages.js";
export { Player } from "./player.js";
export { setSpeed } from "./player-state.js";
export { Refusal } from "./refusal.js";
export { ShareLink } from "./share-link.js";
export type { Snapshot } from "./snapshots.js";
export { splice } from "./splice.js";
