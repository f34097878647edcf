/** A scenario at work, whoever draws it: its text, the edits that gestures make, and time. */

export { decodeScenario } from "./decode.js";
export { AT_END, type Edit, type OnEdit, type Place, ScriptDesk, type Workpiece } from "./desk.js";
export { EngineKeeper } from "./engine-keeper.js";
export { appended, blockAround, codeOf, lastStepUpTo, raceIn, statementsIn } from "./lines.js";
export { LinkKeeper } from "./link.js";
export { noticeStyles, notices, type Run } from "./notices.js";
export { type Moment, Player } from "./player.js";
export { Refusal } from "./refusal.js";
export { type Choice, withCollector, withSetUpApart } from "./set-up.js";
export { splice } from "./splice.js";
export { statementsFor } from "./statements.js";
export { stepsToSurvey } from "./survey.js";
export { words as deskWords } from "./words.js";
