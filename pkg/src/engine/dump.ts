/** A heap dump in a worker of its own, which takes the dump's memory with it when it ends. */

import { asking } from "./ask.js";
import { UNSHARED } from "./builds.js";
import { loadEngine } from "./host.js";
import type { Ask, DumpProgress, DumpQueries, Text } from "./types.js";

/** The engine has refused a file or a request, and is as it was before. */
export class DumpRefusal extends Error {
  constructor(readonly text: Text) {
    super(text.en);
  }
}

function explain(error: unknown): never {
  const isRefusal = error instanceof Error && error.message.startsWith('{"en":');
  throw isRefusal ? new DumpRefusal(JSON.parse(error.message)) : error;
}

/**
 * Aborting `lifetime` ends the worker, whatever it is doing. It runs the unshared build, which
 * needs no isolation headers and whose memory can grow the furthest.
 */
export async function openDump(
  file: Blob,
  collector: string,
  lifetime: AbortSignal,
  onProgress: (progress: DumpProgress) => void,
): Promise<Ask<DumpQueries>> {
  const { connection } = await loadEngine(UNSHARED, lifetime);
  connection.onProgress = onProgress;
  await connection.call("openDump", file, collector).catch(explain);
  return asking<DumpQueries>((query, args) =>
    connection.call("askDump", query, args).catch(explain),
  );
}
