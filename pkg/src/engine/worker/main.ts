/** The worker's entry point: answers the page's calls. It is bundled once for each wasm build. */

import { messageOf, type Reply, type Request } from "../protocol.js";
import { methods } from "./methods.js";

function send(reply: Reply, transfer: Transferable[] = []): void {
  postMessage(reply, { transfer });
}

/** The engine copies its tables out of wasm memory, so the page can be handed their buffers. */
function tablesIn(value: unknown, depth = 3): ArrayBufferView[] {
  if (ArrayBuffer.isView(value)) return [value];
  if (depth === 0 || typeof value !== "object" || value === null) return [];
  return Object.values(value).flatMap((part) => tablesIn(part, depth - 1));
}

/** The engine refuses with a plain `Error`. A trap or a stack overflow is one of its subclasses. */
function isRefusal(error: unknown): error is Error {
  return error instanceof Error && error.constructor === Error;
}

async function answer({ id, method, args }: Request): Promise<void> {
  try {
    const value: unknown = await Reflect.apply(methods[method], methods, args);
    const buffers = tablesIn(value).map((table) => table.buffer);
    send({ kind: "result", id, value }, buffers);
  } catch (error) {
    if (isRefusal(error)) send({ kind: "error", id, message: error.message });
    else send({ kind: "crash", message: messageOf(error) });
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => answer(data));
addEventListener("messageerror", () =>
  send({ kind: "crash", message: "a call could not be read" }),
);
send({ kind: "started" });
