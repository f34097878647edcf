import type { Session } from "./api.js";
import { asking } from "./ask.js";
import type { Connection } from "./connection.js";
import type { Host } from "./host.js";
import type { RunOptions, SessionQueries } from "./types.js";

let nextId = 0;

/** A session outlives its worker: the source and a step number bring back any moment. */
export async function openSession(
  host: Host,
  source: string,
  options: RunOptions,
): Promise<Session> {
  const id = nextId++;
  let openedIn = await host.connect();
  let opening = openedIn.call("open", id, source, options);
  let closed = false;

  async function connect(): Promise<Connection> {
    if (closed) throw new Error("This session is closed");
    const connection = await host.connect();
    if (connection !== openedIn) {
      openedIn = connection;
      opening = connection.call("open", id, source, options);
    }
    await opening;
    return connection;
  }

  // `close` waits for this, so that it never overtakes a call that was made before it.
  let answered: Promise<unknown> = opening;
  const ask = asking<SessionQueries>((query, args) => {
    const answer = connect().then((worker) => worker.call("askSession", id, query, args));
    answered = Promise.allSettled([answered, answer]).then(() => {});
    return answer;
  });

  return {
    outline: await opening,
    ask,
    frame: async (step) => JSON.parse(await ask("frameJson", step)),
    state: (step) => ask("state", step),
    memory: (step, begin, end) => ask("memory", step, begin, end),
    close() {
      closed = true;
      // This fails only if the worker has ended, and the session's memory with it.
      answered.then(() => openedIn.call("close", id)).catch(() => {});
    },
  };
}
