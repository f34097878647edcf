export type { Heap } from "./engine/api.js";
export { createHeap } from "./engine/heap.js";
export type {
  Allocations,
  Decision,
  CardState,
  CycleState,
  CycleType,
  ObjectState,
  RunOptions,
  ScenarioError,
  SpaceName,
  State,
} from "./engine/types.js";
