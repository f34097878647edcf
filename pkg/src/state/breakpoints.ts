import type { Session } from "../engine/api.js";
import type { Text } from "../engine/types.js";

/** Where Play and Finish stop: as a phase of this title begins, or at a step about this object. */
export type Breakpoint =
  { kind: "phase"; title: Text } | { kind: "object"; id: number; label: string };

function isSame(a: Breakpoint, b: Breakpoint): boolean {
  if (a.kind === "object") return b.kind === "object" && a.id === b.id;
  return b.kind === "phase" && a.title.en === b.title.en;
}

export function toggled(breakpoints: Breakpoint[], breakpoint: Breakpoint): Breakpoint[] {
  const others = breakpoints.filter((other) => !isSame(other, breakpoint));
  return others.length < breakpoints.length ? others : [...others, breakpoint];
}

/** The first step after `step` at which one of `breakpoints` stops the run. */
export async function nextBreak(
  session: Session,
  breakpoints: Breakpoint[],
  step: number,
): Promise<number | null> {
  const phase = session.outline.cycles
    .flatMap((cycle) => cycle.phases)
    .find(
      ({ title, firstStep }) =>
        firstStep > step && breakpoints.some((it) => isSame(it, { kind: "phase", title })),
    );
  const ids = breakpoints.flatMap((it) => (it.kind === "object" ? [it.id] : []));
  const touch = ids.length ? await session.ask("nextTouch", step, Uint32Array.from(ids)) : null;
  const stop = Math.min(phase?.firstStep ?? Infinity, touch ?? Infinity);
  return stop === Infinity ? null : stop;
}

/** The same breakpoints in the run of an edited text, where an object may have another id, or none. */
export async function carriedOver(
  breakpoints: Breakpoint[],
  from: Session,
  to: Session,
): Promise<Breakpoint[]> {
  const carried: Breakpoint[] = [];
  for (const breakpoint of breakpoints) {
    if (breakpoint.kind === "phase") carried.push(breakpoint);
    else {
      const identity = await from.ask("identityOf", breakpoint.id);
      const id = identity === null ? null : await to.ask("idOf", identity);
      if (id !== null) carried.push({ ...breakpoint, id });
    }
  }
  return carried;
}
