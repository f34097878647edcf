import type { Text } from "../engine/types.js";

/** Why an action did nothing. Thrown, and shown as a notice. */
export class Refusal {
  constructor(readonly reason: Text) {}
}
