import { defineHeapGlass } from "./element/heap-glass.js";

export type { HeapGlassElement, HeapGlassEvents } from "./element/api.js";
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

defineHeapGlass();
