import { decodeScenario } from "../desk/decode.js";
import { Refusal } from "../desk/refusal.js";
import { words } from "./words.js";

/** Rejects with a `Refusal`. */
export async function fetchScenario(url: string): Promise<string> {
  const unreachable = () => Promise.reject(new Refusal(words.unreachable(url)));
  const response = await fetch(url).catch(unreachable);
  if (!response.ok) throw new Refusal(words.notFetched(url, response.status));
  const source = decodeScenario(new Uint8Array(await response.arrayBuffer().catch(unreachable)));
  if (source === null) throw new Refusal(words.notText(url));
  // Many hosts answer for a missing file with their front page.
  if (/^\s*<(!doctype|html)/i.test(source)) throw new Refusal(words.isPage(url));
  return source.replace(/\r\n?/g, "\n");
}
