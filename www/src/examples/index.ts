import { basics, blank } from "./basics.js";
import { collectorExamples } from "./collectors.js";
import { raceExample } from "./races.js";

export { firstExample } from "./basics.js";
export type { Example } from "./example.js";
export { raceExample };

export const examples = [...basics, raceExample, ...collectorExamples, blank];
