import { expect, test } from "vitest";
import { statementsFor } from "../../pkg/src/state/gestures";

const field = (name, target = null) => ({
  name,
  selector: `.${name}`,
  target,
  value: target ?? 0,
  weak: false,
});
const object = (id, label, fields, handle = label) => ({
  id,
  label,
  handle,
  fields,
  isClass: false,
});
const frame = {
  roots: [{ name: "A", kind: "local", target: 1, weak: false }],
  objects: [
    object(1, "A", [field("left", 2), field("right")]),
    object(2, "B", [field("left", 3)]),
    object(3, "C", [field("left", 2)]),
    object(4, "Dead", [], null),
  ],
};

function outcome(gesture, names = ["A", "B", "C"]) {
  try {
    return statementsFor(gesture, frame, { names });
  } catch (refusal) {
    return refusal.reason.en;
  }
}

test("a new object gets a name that the text does not have", () => {
  expect(outcome({ kind: "add" })).toEqual(["new D"]);
  expect(outcome({ kind: "add" }, [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"])).toEqual(["new A1"]);
});

test("a store takes the first empty field, and needs both objects to be reachable", () => {
  expect(outcome({ kind: "store", holder: 1, field: null, target: 3 })).toEqual(["A.right = C"]);
  expect(outcome({ kind: "store", holder: 2, field: null, target: 3 })).toContain("no empty");
  expect(outcome({ kind: "store", holder: 1, field: null, target: 4 })).toContain(
    "no longer reach Dead",
  );
});

test("deleting clears the farthest holder first, since the way there leads through the object", () => {
  expect(outcome({ kind: "delete", object: 2 })).toEqual(["C.left = null", "A.left = null"]);
  expect(outcome({ kind: "delete", object: 1 })).toEqual(["drop A"]);
});
