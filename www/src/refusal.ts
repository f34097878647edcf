import type { Text } from "heapglass/playground";

/** Why an action did nothing. Thrown, and shown as a notice. */
export class Refusal {
  constructor(readonly reason: Text) {}
}
