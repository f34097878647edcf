import { type Frame, type Gesture, type Outline, type Text, text } from "heapglass/playground";

const refusals = {
  unreachable: (label: string) =>
    text(
      `The program can no longer reach ${label}, so no statement can use it. Undo brings it back.`,
      `程序已经访问不到 ${label}，任何语句都无法再用到它。可以用“撤销”找回。`,
    ),
  gone: text(
    "That object no longer exists at the end of the scenario, where new statements go.",
    "新语句会追加在场景末尾，而那时这个对象已经不存在了。",
  ),
  full: (label: string) =>
    text(
      `${label} has no empty reference field. Click it to change one.`,
      `${label} 没有空闲的引用字段。点击它可以修改已有字段。`,
    ),
  done: text("The scenario already does that by its end.", "场景执行到末尾时已经是这样了。"),
};

/** Why a gesture cannot become a statement. */
export class Refusal {
  constructor(readonly reason: Text) {}
}

function freshName(taken: string[]): string {
  for (let index = 0; ; index++) {
    const name = String.fromCharCode(65 + (index % 26)) + (Math.floor(index / 26) || "");
    if (!taken.includes(name)) return name;
  }
}

/** The statement that does `gesture`, for a scenario that ends in `last`. Throws a `Refusal`. */
export function statementFor(gesture: Gesture, last: Frame, outline: Outline): string {
  const reach = (id: number) => {
    const object = last.objects.find((candidate) => candidate.id === id);
    if (!object) throw new Refusal(refusals.gone);
    if (object.handle === null) throw new Refusal(refusals.unreachable(object.label));
    return { ...object, handle: object.handle };
  };
  const isRoot = (name: string) => last.roots.some((root) => root.name === name);
  switch (gesture.kind) {
    case "add":
      return `new ${freshName(outline.names)}`;
    case "store": {
      const holder = reach(gesture.holder);
      const value = gesture.target === null ? "null" : reach(gesture.target).handle;
      const field = holder.fields.find(({ name, selector, value }) =>
        gesture.field === null ? selector !== null && value === 0 : name === gesture.field,
      );
      if (!field?.selector) throw new Refusal(refusals.full(holder.label));
      return `${holder.handle}${field.selector} = ${value}`;
    }
    case "root": {
      const { handle, id } = reach(gesture.object);
      if (last.roots.some((root) => root.target === id)) throw new Refusal(refusals.done);
      return `let ${isRoot(handle) ? freshName(outline.names) : handle} = ${handle}`;
    }
    case "drop": {
      const names = gesture.roots.filter(isRoot);
      if (!names.length) throw new Refusal(refusals.done);
      return `drop ${names.join(" ")}`;
    }
    default:
      throw new Error(`No statement does the gesture "${gesture.kind}"`);
  }
}
