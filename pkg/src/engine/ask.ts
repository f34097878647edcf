import type { Ask } from "./types.js";

/** Gives an untyped channel to the worker the types of the queries that it answers. */
export function asking<Queries extends Record<keyof Queries, (...args: never[]) => unknown>>(
  send: (query: string, args: unknown[]) => Promise<unknown>,
): Ask<Queries> {
  return (query, ...args) => send(query, args) as Promise<ReturnType<Queries[typeof query]>>;
}
