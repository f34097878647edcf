import "../views/live/index.js";
import "../views/logcat.js";
import "../views/threads.js";
import sheet from "./live-mode.css?inline";

export { LiveMode, type LiveSettingsChoice } from "./live-mode.js";
/** For the document or shadow root that holds a `<live-mode>`. */
export const liveStyles: string = sheet;
