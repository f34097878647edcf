/** The state of a scenario on show, as one value, and the actions that make the next from it. */

import type { Outline, Problem, Text, Warning } from "../engine/types.js";
import { type Breakpoint, toggled } from "./breakpoints.js";
import type { Snapshot } from "./snapshots.js";

/** Where to open a changed scenario. */
export interface OpenAt {
  step: (outline: Outline) => number;
  keepsLayout?: boolean;
  plays?: boolean;
}

export interface RunRequest {
  source: string;
  openAt: OpenAt;
}

export type PlayerState = Readonly<{
  snapshot: Snapshot | null;
  problem: Problem | null;
  warnings: Warning[];
  /** The text does not parse, and `snapshot` is of the last one that did. */
  stale: boolean;
  /** The engine itself failed. */
  failure: string | null;
  /** The user stopped the last text's run, and `snapshot` is of an earlier one. */
  stopped: boolean;
  busy: boolean;
  /** The engine has yet to start on this. */
  pending: RunRequest | null;
  /** Each text gets one restart unasked, since it may be what crashes the engine. */
  wasRestarted: boolean;
  /** This step was asked for, and `snapshot` may not have reached it yet. */
  step: number;
  steps: number;
  /** No later step of this run has been on show. */
  furthestStep: number;
  direction: 1 | -1;
  playing: boolean;
  speed: number;
  breakpoints: Breakpoint[];
  /** Play or Finish has yet to learn of the first breakpoint after this step. */
  searchAfter: number | null;
  breakAt: number | null;
  /** This many edits are being composed, or wait for their turn. */
  pendingEdits: number;
  /** It says why the last edit did nothing, or not quite what was asked. */
  notice: Text | null;
}>;

export const INITIAL_STATE: PlayerState = {
  snapshot: null,
  problem: null,
  warnings: [],
  stale: false,
  failure: null,
  stopped: false,
  busy: false,
  pending: null,
  wasRestarted: false,
  step: 0,
  steps: 0,
  furthestStep: 0,
  direction: 1,
  playing: false,
  speed: 1,
  breakpoints: [],
  searchAfter: null,
  breakAt: null,
  pendingEdits: 0,
  notice: null,
};

export type Action = (state: PlayerState) => PlayerState;

const within = (step: number, steps: number) => Math.max(0, Math.min(step, steps));

export const pause: Action = (state) => ({
  ...state,
  playing: false,
  searchAfter: null,
  breakAt: null,
});

export const moveTo =
  (step: number): Action =>
  (state) => ({ ...state, step: within(step, state.steps) });

export const seek =
  (step: number): Action =>
  (state) =>
    moveTo(step)(pause(state));

/** At the end of the run, it starts over. */
export const play: Action = (state) => {
  const [searchAfter, step] = state.step < state.steps ? [state.step, state.step + 1] : [0, 0];
  return { ...state, playing: true, searchAfter, step };
};

/** It goes to the next breakpoint, or else to the end, once `reachBreakpoint` has said which. */
export const finish: Action = (state) => ({ ...pause(state), searchAfter: state.step });

/** It goes to the start of the next phase, or to the end of a cycle if that comes first. */
export const nextPhase: Action = (state) => {
  const stops = (state.snapshot?.outline.cycles ?? []).flatMap((cycle) => [
    ...cycle.phases.map((phase) => phase.firstStep),
    cycle.lastStep,
  ]);
  return seek(stops.find((stop) => stop > state.step) ?? state.steps)(state);
};

export const setSpeed =
  (speed: number): Action =>
  (state) => ({ ...state, speed });

export const toggleBreakpoint =
  (breakpoint: Breakpoint): Action =>
  (state) => ({
    ...state,
    breakpoints: toggled(state.breakpoints, breakpoint),
    breakAt: null,
    searchAfter: state.playing ? state.step : state.searchAfter,
  });

export const reachBreakpoint =
  (breakAt: number | null): Action =>
  (state) => ({
    ...state,
    searchAfter: null,
    breakAt,
    step: state.playing ? state.step : (breakAt ?? state.steps),
  });

export const requestRun =
  ({ source, openAt }: RunRequest, wasRestarted = false): Action =>
  (state) => {
    // If a text that is now skipped called for a new layout, the call still stands.
    const keepsLayout = openAt.keepsLayout === true && state.pending?.openAt.keepsLayout !== false;
    return {
      ...pause(state),
      stopped: false,
      wasRestarted,
      pending: { source, openAt: { ...openAt, keepsLayout } },
    };
  };

export const takeRequest: Action = (state) => ({ ...state, pending: null });

export const stop: Action = (state) =>
  pause(state.busy ? { ...state, stopped: true, pending: null } : state);

export const report =
  (problem: Problem | null, warnings: Warning[], stale: boolean): Action =>
  (state) => ({ ...state, problem, warnings, stale });

export const openRun =
  (outline: Outline, openAt: OpenAt, breakpoints: Breakpoint[]): Action =>
  (state) => {
    const [step, playing] = [within(openAt.step(outline), outline.steps), openAt.plays ?? false];
    const searchAfter = playing ? Math.max(0, step - 1) : null;
    return {
      ...state,
      steps: outline.steps,
      step,
      furthestStep: 0,
      playing,
      searchAfter,
      breakpoints,
    };
  };

export const show =
  (snapshot: Snapshot): Action =>
  (state) => {
    const { step } = snapshot.frame;
    const isSameRun = state.snapshot?.session === snapshot.session;
    const direction = isSameRun && step < state.snapshot.frame.step ? -1 : 1;
    return { ...state, snapshot, direction, furthestStep: Math.max(state.furthestStep, step) };
  };

export const beginWork: Action = (state) => ({ ...state, busy: true });

export const succeed: Action = (state) => ({ ...state, failure: null });

/** A run that was ended for a newer text, or by the user, is no failure. */
export const fail =
  (reason: string): Action =>
  (state) => ({
    ...state,
    steps: 0,
    stale: true,
    problem: null,
    warnings: [],
    failure: state.pending || state.stopped ? null : reason,
  });

/** The snapshot has caught up. Play ends at a breakpoint, or at the end. */
export const endWork: Action = (state) => ({
  ...state,
  busy: false,
  playing: state.playing && state.step < (state.breakAt ?? state.steps),
});

export const beginEdit: Action = (state) => ({ ...state, pendingEdits: state.pendingEdits + 1 });

export const endEdit: Action = (state) => ({ ...state, pendingEdits: state.pendingEdits - 1 });

export const tell =
  (notice: Text | null): Action =>
  (state) => ({ ...state, notice });
