/** The memory view as a picture. A copy is laid out off screen, so the window's size plays no part. */

import { css, LitElement } from "lit";
import { text } from "../../text.js";
import { MemoryView } from "../memory/memory-view.js";
import { layoutSvg } from "./layout-svg.js";

/** The copy starts at the usual width, and grows until nothing has to scroll. */
const WIDTH = { usual: 1200, most: 4000 };

const PARTIAL = text(
  "Memory is wider than this picture. For another part, scroll the view there and export again.",
  "内存比这张图更宽。要导出其他部分，请先把视图滚动到那里。",
);

/** A picture has no controls, and shows where things are going, not how far they have come. */
const pictureStyles = css`
  :host {
    --hg-motion: 0s !important;
  }
  .zoom,
  .toggles {
    display: none;
  }
`;

function descendantsOf(element: Element): Element[] {
  const children = [...(element.shadowRoot ?? element).children];
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

function scrollerIn(view: Element): Element | undefined {
  return descendantsOf(view).find(
    (it) => it.scrollWidth > it.clientWidth && getComputedStyle(it).overflowX === "auto",
  );
}

/** Waits for the engine's answers to the copy, and for the drawing that follows a change of size. */
async function settled(copy: MemoryView, questions: Promise<unknown>[]): Promise<void> {
  do {
    await Promise.allSettled(questions.splice(0));
    // Sizes and scrolling are reported in the first frame, after its callbacks.
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    const views = [copy, ...descendantsOf(copy)].filter((it) => it instanceof LitElement);
    await Promise.all(views.map((view) => view.updateComplete));
  } while (questions.length);
}

function copyOf(view: MemoryView, questions: Promise<unknown>[]): MemoryView {
  const copy = new MemoryView();
  for (const name of MemoryView.elementProperties.keys()) {
    Reflect.set(copy, name, Reflect.get(view, name));
  }
  copy.pointed = null;
  const { ask } = view;
  copy.ask =
    ask &&
    ((query, ...args) => {
      const answer = ask(query, ...args);
      questions.push(answer);
      return answer;
    });
  copy.inert = true;
  const { font, color } = getComputedStyle(view);
  const offScreen = { position: "fixed", top: "0", right: "200vw", width: `${WIDTH.usual}px` };
  Object.assign(copy.style, { font, color, ...offScreen });
  return copy;
}

export async function memorySvg(view: MemoryView, background: string): Promise<string> {
  const questions: Promise<unknown>[] = [];
  const copy = copyOf(view, questions);
  document.body.append(copy);
  try {
    if (pictureStyles.styleSheet)
      copy.shadowRoot?.adoptedStyleSheets.push(pictureStyles.styleSheet);
    await settled(copy, questions);
    const scroller = scrollerIn(copy);
    if (scroller) {
      const width = WIDTH.usual + scroller.scrollWidth - scroller.clientWidth;
      copy.style.width = `${Math.min(width, WIDTH.most)}px`;
      await settled(copy, questions);
      if (width > WIDTH.most) {
        const note = { className: "foot note", textContent: PARTIAL[copy.language] };
        copy.shadowRoot?.append(Object.assign(document.createElement("p"), note));
        scroller.scrollLeft = scrollerIn(view)?.scrollLeft ?? 0;
        await settled(copy, questions);
      }
    }
    return layoutSvg(copy, background);
  } finally {
    copy.remove();
  }
}
