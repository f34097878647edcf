/** Several spaces can share a name, so an object's space is found by its address. */

import type { Frame, ObjectView, SpaceView, Text } from "../engine/types.js";
import { terms } from "./terms.js";

export function holds(space: SpaceView, address: number): boolean {
  return [space, ...space.regions].some(({ begin, end }) => address >= begin && address < end);
}

/** Of `spaces`, in a frame's order, the one that starts nearest below `address`. */
export function spaceBelow(spaces: SpaceView[], address: number): SpaceView | undefined {
  return spaces.findLast(({ begin }) => begin <= address);
}

/** Undefined for a dead object in memory that was given back whole. */
export function spaceOf(object: ObjectView, frame: Frame): SpaceView | undefined {
  const namesakes = frame.spaces.filter(({ name }) => name === object.space);
  const space = spaceBelow(namesakes, object.address);
  const givenBack =
    object.state !== "live" && space?.allocator === "bump-pointer" && !holds(space, object.address);
  return givenBack ? undefined : space;
}

/** No other allocation space has a table of its outgoing references. */
export function isOldGeneration(space: SpaceView | undefined): boolean {
  return space?.name === "allocation" && space.modUnion !== null;
}

export function titleOf(space: SpaceView): Text {
  const { role, name } = space;
  if (!role) return terms.space[name];
  return { ...role, en: role.en.charAt(0).toUpperCase() + role.en.slice(1) };
}
