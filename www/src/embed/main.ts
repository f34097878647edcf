/** The page for iframes: one `<heap-glass>`, set up by the fragment. See docs/embedding.md. */

import "heapglass";
import { decodeEmbed, type Embedded, ShareError } from "heapglass/share";
import "./embed.css";

const main = document.querySelector("main");

function elementFor({ source, attributes }: Embedded): HTMLElement {
  const element = document.createElement("heap-glass");
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.setAttribute("playground", "./");
  element.textContent = source;
  return element;
}

function alertFor({ reason }: ShareError, lang: string): HTMLElement {
  const alert = document.createElement("p");
  alert.role = "alert";
  alert.textContent = /^zh/i.test(lang) ? reason.zh : reason.en;
  return alert;
}

async function show(): Promise<void> {
  const { hash } = location;
  const lang = new URLSearchParams(hash.slice(1)).get("lang") || navigator.language;
  const content = await decodeEmbed(hash).then(elementFor, (error) =>
    error instanceof ShareError ? alertFor(error, lang) : Promise.reject(error),
  );
  if (hash !== location.hash) return;
  document.documentElement.lang = /^zh/i.test(lang) ? "zh-CN" : "en";
  main?.querySelector("h1 + *")?.remove();
  main?.append(content);
}

addEventListener("hashchange", show);
void show();
