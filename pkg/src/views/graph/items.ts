import type { Frame, SpaceName } from "../../engine/types.js";

/** Whatever takes a cell in a lane: an object, or a group of them. */
export interface Item {
  id: number;
  space: SpaceName;
  targets: number[];
}

export function graphObjects(frame: Frame) {
  return frame.objects.filter((object) => !object.isClass && object.group === null);
}

export function itemsOf(frame: Frame): Item[] {
  const bundled = (id: number) =>
    frame.groupLinks.filter(({ from }) => from === id).map(({ to }) => to);
  return [
    ...graphObjects(frame).map(({ id, space, fields }) => ({
      id,
      space,
      targets: [...fields.flatMap(({ target }) => target ?? []), ...bundled(id)],
    })),
    ...frame.groups.map(({ id, space }) => ({ id, space, targets: bundled(id) })),
  ];
}

/** The frame as it would be with only its first `count` objects, and so no need of groups. */
export function ungrouped(frame: Frame, count: number): Frame {
  const objects = frame.objects.filter((object) => !object.isClass).slice(0, count);
  return {
    ...frame,
    objects: objects.map((object) => ({ ...object, group: null })),
    groups: [],
    groupLinks: [],
  };
}
