import { basics, blank } from "./basics.js";
import { collectorExamples } from "./collectors.js";

export { firstExample } from "./basics.js";
export type { Example } from "./example.js";

export const examples = [...basics, ...collectorExamples, blank];
