import { AT_END, appended, onePress, PagePart, text } from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { PlaygroundDocument } from "../playground-document.js";
import { generate, type Shape, SIZES } from "./generators.js";

const { least, most } = SIZES;
const messages = {
  size: text("Number of objects", "对象个数"),
  range: text(
    `Give a whole number from ${least} to ${most}.`,
    `请输入 ${least} 到 ${most} 之间的整数。`,
  ),
  list: text("List", "链表"),
  tree: text("Tree", "二叉树"),
  graph: text("Random graph", "随机图"),
};

/** Appends a list, a tree or a random graph to the scenario. */
@customElement("generator-tray")
export class GeneratorTray extends PagePart {
  @property({ attribute: false }) doc!: PlaygroundDocument;
  @state() private size = 7;

  private get fits(): boolean {
    return Number.isInteger(this.size) && this.size >= least && this.size <= most;
  }

  private add(shape: Shape): void {
    const { size, fits } = this;
    if (!fits) return;
    this.doc.act(({ source, snapshot }) => ({
      source: appended(source, generate(shape, size, snapshot.outline.names)),
      openAt: AT_END,
    }));
  }

  protected override render() {
    const { fits, say } = this;
    return html`<label class="row">${say(messages.size)}
        <input type="number" min=${least} max=${most} value="7" aria-invalid=${!fits}
          @input=${({ target }: { target: HTMLInputElement }) => {
            this.size = target.valueAsNumber;
          }} />
      </label>
      ${fits ? nothing : html`<p class="wrong" role="alert">${say(messages.range)}</p>`}
      <div class="row">
        ${(["list", "tree", "graph"] as const).map(
          (shape) => html`<button aria-disabled=${!fits} @click=${onePress(() => this.add(shape))}
            >${say(messages[shape])}</button>`,
        )}
      </div>`;
  }
}
