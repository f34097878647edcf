export { InspectorView } from "../inspector.js";
export { MemoryView } from "./memory-view.js";
export { windowsFor } from "./ribbon.js";
