import { html, nothing } from "lit";
import type { Text } from "../engine/types.js";
import { text } from "../text.js";
import { withCode } from "../views/code-spans.js";
import { icon } from "../views/icons.js";

const messages = {
  title: text("Live needs shared memory", "实时模式需要共享内存"),
  notIsolated: text(
    "Threads share one memory, and a browser allows that only on a cross-origin isolated page. This one is not. Stepping works as it is.",
    "多个线程要共用一块内存，而浏览器只在跨源隔离的页面上允许这样做。当前页面没有隔离。单步模式不受影响。",
  ),
  refused: text(
    "This page is isolated, but the browser did not provide a shared memory. Stepping works as it is.",
    "页面已经跨源隔离，但浏览器没有提供共享内存。单步模式不受影响。",
  ),
  inWebView: text(
    "Android's WebView, which most apps open links in, has no shared memory. Open this page in Chrome or Firefox. Stepping works as it is.",
    "Android 的 WebView（多数应用用它打开链接）不支持共享内存。请改用 Chrome 或 Firefox 打开本页。单步模式不受影响。",
  ),
  open: text("Open Live in a tab of its own", "在新标签页中打开实时模式"),
  hosts: text(
    "That tab has threads if its site comes from HTTPS or localhost, and either may install its service worker or sends these headers, as `cargo xtask serve` does:",
    "只要那个网站来自 HTTPS 或 localhost，并且能安装自己的 Service Worker 或发送以下响应头（`cargo xtask serve` 会自动发送），新标签页里就有多线程：",
  ),
};

/** Why there are no threads here. `link` leads to the playground, in Live. */
export function liveUnavailable(say: (text: Text) => string, link: string | null) {
  const remedy = html`<p><a href=${link ?? nothing} target="_blank" rel="noopener"
      >${say(messages.open)}${icon("away")}</a></p>
    <p class="note">${withCode(say(messages.hosts))}</p>
    <pre>Cross-Origin-Opener-Policy: same-origin
Cross-Origin-Embedder-Policy: require-corp</pre>`;
  const isWebView = navigator.userAgent.includes("; wv)");
  const cause = isWebView
    ? messages.inWebView
    : crossOriginIsolated
      ? messages.refused
      : messages.notIsolated;
  return html`<div class="panel unavailable">
    <h2>${say(messages.title)}</h2>
    <p>${say(cause)}</p>
    ${cause === messages.notIsolated ? remedy : nothing}
  </div>`;
}
