export { viewToPng, viewToSvg } from "./picture.js";
export { traceOf } from "./trace.js";
