import { html } from "lit";

/** Splits an engine's text at its `backticks`. One without a partner stays as it is. */
export function codeSpans(text: string): { text: string; isCode: boolean }[] {
  return text.split(/`([^`]+)`/).map((part, index) => ({ text: part, isCode: index % 2 === 1 }));
}

export function withCode(text: string) {
  return codeSpans(text).map((span) => (span.isCode ? html`<code>${span.text}</code>` : span.text));
}
