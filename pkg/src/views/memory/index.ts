export { InspectorView } from "../inspector.js";
export { CycleReasonView } from "./cycle-reason.js";
export { type MemoryRow, MemoryView, type Zoom } from "./memory-view.js";
export { windowsFor } from "./ribbon.js";
