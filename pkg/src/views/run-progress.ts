import { html, LitElement, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { runListeners } from "../engine/connection.js";
import type { Text } from "../engine/types.js";

/** The engine's latest word on the run that the user is waiting for. */
@customElement("hg-run-progress")
export class RunProgress extends LitElement {
  @property({ attribute: false }) say!: (text: Text) => string;
  @state() private sentence: Text | null = null;

  private readonly listener = (sentence: Text): void => {
    this.sentence = sentence;
  };

  override connectedCallback(): void {
    super.connectedCallback();
    runListeners.add(this.listener);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    runListeners.delete(this.listener);
  }

  protected override render() {
    return html`${this.sentence ? this.say(this.sentence) : nothing}`;
  }
}
