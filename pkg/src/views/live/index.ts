export { CellView } from "./cell.js";
export { HeapChart, type HeapReading } from "./heap-chart.js";
export { HeatMaps } from "./heat-maps.js";
export { resolveColour, ThemeWatcher } from "./paint.js";
export { PausesView } from "./pauses.js";
