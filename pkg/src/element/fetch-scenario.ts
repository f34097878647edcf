import { decodeScenario } from "../state/decode.js";
import { Refusal } from "../state/refusal.js";
import { messages } from "./messages.js";

/** Rejects with a `Refusal`. */
export async function fetchScenario(url: string): Promise<string> {
  const unreachable = () => Promise.reject(new Refusal(messages.unreachable(url)));
  const response = await fetch(url).catch(unreachable);
  if (!response.ok) throw new Refusal(messages.notFetched(url, response.status));
  const source = decodeScenario(new Uint8Array(await response.arrayBuffer().catch(unreachable)));
  if (source === null) throw new Refusal(messages.notText(url));
  // Many hosts answer for a missing file with their front page.
  if (/^\s*<(!doctype|html)/i.test(source)) throw new Refusal(messages.isPage(url));
  return source.replace(/\r\n?/g, "\n");
}
