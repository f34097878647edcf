import { expect, test } from "vitest";
import * as actions from "../../pkg/src/state/player-state";

const outline = {
  steps: 10,
  cycles: [{ lastStep: 8, phases: [{ firstStep: 3 }, { firstStep: 6 }] }],
};
const session = {};
const snapshotAt = (step) => ({ session, outline, frame: { step } });
const request = (openAt = {}) =>
  actions.requestRun({ source: "", openAt: { step: () => 0, ...openAt } });

/** Every state on the way is frozen, so an action that changed one would throw. */
function after(...sequence) {
  return sequence.reduce((state, action) => action(Object.freeze(state)), actions.INITIAL_STATE);
}

const opened =
  (step, plays = false) =>
  (state) =>
    actions.show(snapshotAt(step))(
      actions.openRun(outline, { step: () => step, plays }, [])(state),
    );

test("a step stays within the run", () => {
  expect(after(opened(Infinity)).step).toBe(10);
  expect([-Infinity, 4, 11].map((step) => after(opened(2), actions.seek(step)).step)).toEqual([
    0, 4, 10,
  ]);
});

test("Play starts over at the end, and ends there or at a breakpoint", () => {
  expect(after(opened(10), actions.play)).toMatchObject({ step: 0, playing: true });
  expect(
    after(opened(9), actions.play, actions.reachBreakpoint(null), actions.endWork).playing,
  ).toBe(false);
  const playing = [opened(2), actions.play, actions.reachBreakpoint(4), actions.endWork];
  expect(after(...playing)).toMatchObject({ step: 3, playing: true });
  expect(after(...playing, actions.moveTo(4), actions.endWork).playing).toBe(false);
});

test("Finish goes to the breakpoint, or else to the end", () => {
  expect(
    [6, null].map((at) => after(opened(2), actions.finish, actions.reachBreakpoint(at)).step),
  ).toEqual([6, 10]);
});

test("Next phase visits each phase, the cycle's end and the run's", () => {
  expect([0, 3, 6, 8].map((step) => after(opened(step), actions.nextPhase).step)).toEqual([
    3, 6, 8, 10,
  ]);
});

test("a breakpoint set during Play is searched for from there, and goes when set again", () => {
  const toggle = actions.toggleBreakpoint({ kind: "object", id: 1, label: "A" });
  expect(after(opened(5, true), actions.reachBreakpoint(null), toggle).searchAfter).toBe(5);
  expect(after(toggle, toggle).breakpoints).toEqual([]);
});

test("a skipped text's call for a new layout still stands", () => {
  const keeps = request({ keepsLayout: true });
  expect(after(keeps, keeps).pending.openAt.keepsLayout).toBe(true);
  expect(after(request(), keeps).pending.openAt.keepsLayout).toBe(false);
});

test("only a run that nobody ended has failed", () => {
  const running = [request(), actions.beginWork, actions.takeRequest];
  const failureAfter = (...more) => after(...running, ...more, actions.fail("trap")).failure;
  expect([failureAfter(), failureAfter(actions.stop), failureAfter(request())]).toEqual([
    "trap",
    null,
    null,
  ]);
  expect(after(actions.stop).stopped).toBe(false);
});

test("stepping back is remembered, and so is the furthest step", () => {
  expect(after(opened(7), actions.show(snapshotAt(6)))).toMatchObject({
    direction: -1,
    furthestStep: 7,
  });
});
