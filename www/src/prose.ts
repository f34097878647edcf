import { html } from "lit";

/** The parts of a message. Those at odd indexes stood between backticks, and are code. */
export function partsOf(message: string): string[] {
  return message.split(/`([^`]+)`/);
}

/** A message with its quoted words set as code. */
export function prose(message: string) {
  return partsOf(message).map((part, index) => (index % 2 ? html`<code>${part}</code>` : part));
}
