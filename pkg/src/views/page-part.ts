import { View } from "./view.js";

/** A part of a page. Unlike the views it has no shadow root, and takes the styles around it. */
export class PagePart extends View {
  protected override createRenderRoot(): HTMLElement {
    return this;
  }
}
