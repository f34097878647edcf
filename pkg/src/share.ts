/** A scenario and a step as a URL's fragment. docs/playground/keeping.md describes the format. */

import type { Text } from "./engine/types.js";
import { text } from "./text.js";

export interface Shared {
  source: string;
  /** Null means the end of the scenario. */
  step: number | null;
}

/** What `embed.html` shows. */
export interface Embedded {
  source: string;
  /** For its `<heap-glass>`, which checks them. */
  attributes: Record<string, string>;
}

/** Not `src` or `playground`: an address must not make the page fetch from, or link to, elsewhere. */
const EMBED_KEYS = ["collector", "views", "theme", "step", "autoplay", "readonly", "predict"];

const VERSION = 1;
/** In characters. Safari opens no URL much longer. */
const MAX_FRAGMENT = 64_000;
const MAX_SOURCE_BYTES = 1 << 20;

const reasons = {
  damaged: text(
    "This link is damaged, or was cut short when it was copied. Ask for it again.",
    "链接已损坏，或者在复制时被截断了。请让对方重新发送。",
  ),
  blank: text(
    "This page shows the scenario that its address holds, and this address holds none. Share, in the playground, makes one.",
    "本页显示地址里携带的场景，但当前地址里没有场景。可以在 Playground 里用“分享”生成地址。",
  ),
  oversized: text(
    "This scenario is too large for a link, which holds 1 MiB of text in 64,000 characters at most. Share it as a .heap file.",
    "这个场景太大，无法放进链接（文本最多 1 MiB，链接最长 64,000 个字符）。请改用 .heap 文件分享。",
  ),
  later: text(
    "This link was made by a later version of Heapglass. Reload the page, or open the link on the site that made it.",
    "这个链接来自更新版本的 Heapglass。请刷新页面，或在生成它的网站上打开。",
  ),
};

/** Why a link cannot be made or opened. */
export class ShareError extends Error {
  readonly reason: Text;

  constructor(readonly kind: keyof typeof reasons) {
    super(reasons[kind].en);
    this.reason = reasons[kind];
  }
}

/** Stops reading at `limit`, since a short link can inflate to a thousand times its size. */
async function transform(
  bytes: Uint8Array<ArrayBuffer>,
  through: CompressionStream | DecompressionStream,
  limit: number,
): Promise<Uint8Array> {
  const reader = new Blob([bytes]).stream().pipeThrough(through).getReader();
  const chunks = [];
  let size = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    size += part.value.length;
    if (size > limit) {
      await reader.cancel();
      throw new ShareError("oversized");
    }
    chunks.push(part.value);
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

/** The value of a fragment's `code`. Rejects with a `ShareError`. */
export async function packSource(source: string): Promise<string> {
  const bytes = new TextEncoder().encode(source);
  if (bytes.length > MAX_SOURCE_BYTES) throw new ShareError("oversized");
  const packed = await transform(bytes, new CompressionStream("deflate"), MAX_FRAGMENT);
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  const code = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (code.length > MAX_FRAGMENT) throw new ShareError("oversized");
  return code;
}

/** `keys` are for the page that opens it. */
export function fragmentOf(
  code: string,
  step: number | null,
  keys: Record<string, string>,
): string {
  const moment: Record<string, string> = step === null ? {} : { step: `${step}` };
  // The code comes last: its checksum then shows any link that was cut short.
  return `${new URLSearchParams({ v: `${VERSION}`, ...keys, ...moment, code })}`;
}

/** The fragment, without its `#`. Rejects with a `ShareError`. */
export async function encodeShare({ source, step }: Shared, keys = {}): Promise<string> {
  const fragment = fragmentOf(await packSource(source), step, keys);
  if (fragment.length > MAX_FRAGMENT) throw new ShareError("oversized");
  return fragment;
}

/** Null for a fragment that is no share link. Rejects with a `ShareError`. */
export async function decodeShare(fragment: string): Promise<Shared | null> {
  const bare = fragment.replace(/^#/, "");
  const keys = new URLSearchParams(bare);
  const [version, step, code] = [keys.get("v"), keys.get("step"), keys.get("code")];
  if (version === null && code === null) return null;
  if (/^\d+$/.test(version ?? "") && Number(version) > VERSION) throw new ShareError("later");
  if (bare.length > MAX_FRAGMENT) throw new ShareError("oversized");
  if (version !== `${VERSION}` || !code || !/^\d{1,15}$/.test(step ?? "0")) {
    throw new ShareError("damaged");
  }
  try {
    const binary = atob(code.replaceAll("-", "+").replaceAll("_", "/"));
    const packed = Uint8Array.from(binary, (character) => character.charCodeAt(0));
    const bytes = await transform(packed, new DecompressionStream("deflate"), MAX_SOURCE_BYTES);
    const source = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return { source, step: step === null ? null : Number(step) };
  } catch (error) {
    throw error instanceof ShareError ? error : new ShareError("damaged");
  }
}

/**
 * A share link with more keys. For addresses written by hand, `source` may hold the text in place
 * of `code`. Rejects with a `ShareError`.
 */
export async function decodeEmbed(fragment: string): Promise<Embedded> {
  // As in `class Pair +16`, a plus sign is itself. The views are split at either.
  const keys = new URLSearchParams(fragment.replace(/^#/, "").replaceAll("+", "%2B"));
  const attributes = Object.fromEntries(
    [...keys].filter(([name, value]) => EMBED_KEYS.includes(name) && !isOff(name, value)),
  );
  if (attributes.views) attributes.views = attributes.views.replaceAll("+", " ");
  if (!("predict" in attributes || "autoplay" in attributes)) attributes.step ??= "end";
  keys.delete("step");
  const plain = keys.get("source");
  const isPlain = plain !== null && !keys.has("code") && keys.get("v") === `${VERSION}`;
  const source = isPlain ? plain : (await decodeShare(`${keys}`))?.source;
  if (source === undefined) throw new ShareError(plain === null ? "blank" : "damaged");
  return { source, attributes };
}

function isOff(name: string, value: string): boolean {
  return (name === "autoplay" || name === "readonly") && (value === "0" || value === "false");
}
