import { View } from "heapglass/playground";

/** A part of the page. Unlike the views it has no shadow root, and takes the page's styles. */
export class PagePart extends View {
  protected override createRenderRoot(): HTMLElement {
    return this;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
