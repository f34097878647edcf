import type { Frame, Outline } from "../engine/types.js";

import { text } from "../text.js";
import { Refusal } from "./refusal.js";

/** What the user wants done to the heap. Objects are named by `ObjectView.id`. */
export type Gesture =
  | { kind: "add" }
  /** A null `field` means the first empty one; a null `target` clears the field. */
  | { kind: "store"; holder: number; field: string | null; target: number | null }
  | { kind: "root"; object: number }
  /** Takes away every root and reference that leads to it, which leaves it to the collector. */
  | { kind: "delete"; object: number }
  | { kind: "drop"; roots: string[] };

const refusals = {
  unreachable: (label: string) =>
    text(
      `The program can no longer reach ${label}, so no statement can use it. Step back to when it could, and make the change there.`,
      `程序已经访问不到 ${label}，任何语句都无法再用到它。请退回到还能访问它的那一步，再做修改。`,
    ),
  gone: text(
    "That object no longer exists where the new statement would go.",
    "到新语句要插入的位置时，这个对象已经不存在了。",
  ),
  full: (label: string) =>
    text(
      `${label} has no empty reference field. Click it to change one.`,
      `${label} 没有空闲的引用字段。点击它可以修改已有字段。`,
    ),
  locked: (name: string) =>
    text(
      `A thread holds the lock of ${name}, which keeps it alive. Only \`unlock ${name}\` ends that.`,
      `有线程持有 ${name} 的锁，所以它不会被回收。只有 \`unlock ${name}\` 才能解除。`,
    ),
  done: text("The scenario already does that.", "场景里已经是这样了。"),
  unheld: (label: string) =>
    text(
      `The program has no root or field left that holds ${label}. Only a collection can remove it.`,
      `程序里已经没有持有 ${label} 的根或字段了，只有回收才能清除它。`,
    ),
};

const isLock = ({ kind }: Frame["roots"][number]) => kind === "lock";

function freshName(taken: string[]): string {
  for (let index = 0; ; index++) {
    const name = String.fromCharCode(65 + (index % 26)) + (Math.floor(index / 26) || "");
    if (!taken.includes(name)) return name;
  }
}

/** Ids in the order of their distance from the roots, nearest first. */
function outward({ roots, objects }: Frame): (number | null)[] {
  const fields = new Map(objects.map((object) => [object.id, object.fields]));
  const found = new Set(roots.filter((root) => !root.weak).map((root) => root.target));
  for (const id of found) {
    for (const { target, weak } of (id !== null && fields.get(id)) || []) {
      if (!weak) found.add(target);
    }
  }
  return [...found];
}

/** The farthest holders go first: the way to them may lead through the object itself. */
function deletion(id: number, frame: Frame): string[] {
  const order = outward(frame);
  const stores = frame.objects
    .filter((holder) => holder.handle !== null && !holder.isClass)
    .sort((a, b) => order.indexOf(b.id) - order.indexOf(a.id))
    .flatMap(({ handle, fields }) =>
      fields
        .filter(({ target, selector }) => target === id && selector !== null)
        .map(({ selector }) => `${handle}${selector} = null`),
    );
  const roots = frame.roots.filter((root) => root.target === id && !root.weak);
  const lock = roots.find(isLock);
  if (lock) throw new Refusal(refusals.locked(lock.name));
  return roots.length ? [...stores, `drop ${roots.map((root) => root.name).join(" ")}`] : stores;
}

/** The statements that do `gesture` to the heap of `frame`. Throws a `Refusal`. */
export function statementsFor(gesture: Gesture, frame: Frame, outline: Outline): string[] {
  const find = (id: number) => {
    const object = frame.objects.find((candidate) => candidate.id === id);
    if (!object) throw new Refusal(refusals.gone);
    return object;
  };
  const reach = (id: number) => {
    const object = find(id);
    if (object.handle === null) throw new Refusal(refusals.unreachable(object.label));
    return { ...object, handle: object.handle };
  };
  const isRoot = (name: string) => frame.roots.some((root) => root.name === name && !isLock(root));
  switch (gesture.kind) {
    case "add":
      return [`new ${freshName(outline.names)}`];
    case "store": {
      const holder = reach(gesture.holder);
      const value = gesture.target === null ? "null" : reach(gesture.target).handle;
      const field = holder.fields.find(({ name, selector, value }) =>
        gesture.field === null ? selector !== null && value === 0 : name === gesture.field,
      );
      if (!field?.selector) throw new Refusal(refusals.full(holder.label));
      return [`${holder.handle}${field.selector} = ${value}`];
    }
    case "root": {
      const { handle, id } = reach(gesture.object);
      if (frame.roots.some((root) => root.target === id && !root.weak)) {
        throw new Refusal(refusals.done);
      }
      return [`let ${isRoot(handle) ? freshName(outline.names) : handle} = ${handle}`];
    }
    case "drop": {
      const names = [...new Set(gesture.roots)].filter(isRoot);
      const lock = frame.roots.find((root) => isLock(root) && gesture.roots.includes(root.name));
      if (!names.length && lock) throw new Refusal(refusals.locked(lock.name));
      if (!names.length) throw new Refusal(refusals.done);
      return [`drop ${names.join(" ")}`];
    }
    case "delete": {
      const { id, label } = find(gesture.object);
      const statements = deletion(id, frame);
      if (!statements.length) throw new Refusal(refusals.unheld(label));
      return statements;
    }
  }
}
