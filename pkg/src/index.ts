export type { Heap } from "./engine/api.js";
export { createHeap } from "./engine/heap.js";
export type {
  Allocations,
  CardState,
  CycleState,
  CycleType,
  Decision,
  ObjectState,
  RunOptions,
  ScenarioError,
  SpaceName,
  State,
} from "./engine/types.js";
