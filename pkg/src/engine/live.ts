import type { Live } from "./api.js";
import { asking } from "./ask.js";
import type { Connection } from "./connection.js";
import { withThreadPool } from "./thread-pool.js";
import type { LiveConfig, LiveQueries, LiveSummary } from "./types.js";

export function startLive(config: LiveConfig, disposed: AbortSignal): Promise<Live> {
  return withThreadPool(config, disposed, async ({ director, run }) => {
    await director.call("startLive", config);
    return controls(director, run);
  });
}

function controls(director: Connection, run: AbortController): Live {
  const stopped = new Error("This live run has stopped");
  let summary: Promise<LiveSummary> | null = null;
  const ask = asking<LiveQueries>((query, args) =>
    summary ? Promise.reject(stopped) : director.call("askLive", query, args),
  );
  return {
    ask,
    sample: () => ask("sample"),
    stop() {
      summary ??= ask("stop").finally(() => run.abort(stopped));
      return summary;
    },
  };
}
