import { LitElement } from "lit";
import { property } from "lit/decorators.js";
import type { Frame, ObjectView, Text } from "../engine/types.js";
import type { Language } from "../text.js";
import type { ViewEvents } from "./events.js";

/** A view draws its properties and reports what the user does. It never calls the engine. */
export class View extends LitElement {
  @property() language: Language = "en";

  protected readonly say = (text: Text): string => text[this.language];

  protected emit<Name extends keyof ViewEvents>(name: Name, detail: ViewEvents[Name]): void {
    this.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
  }
}

/** A view of one moment, in which the same object lights up as in all the others. */
export class FrameView extends View {
  @property({ attribute: false }) frame?: Frame;
  @property({ attribute: false }) pointed: number | null = null;
  @property({ attribute: false }) selected: number | null = null;

  protected objectWithId(id: number | null): ObjectView | undefined {
    return this.frame?.objects.find((object) => object.id === id);
  }

  /** The classes that `objectLook` and the views' highlights go by. */
  protected lookOf(object: ObjectView): string {
    return [
      "object",
      object.state === "live" ? object.colour : object.state,
      this.frame?.touched.includes(object.id) && "touched",
      (object.id === this.pointed || object.id === this.selected) && "lit",
    ]
      .filter(Boolean)
      .join(" ");
  }

  /** Gives an object a root, or takes all of its roots away. */
  protected toggleRoot(id: number): void {
    const roots = this.rootsOf(id);
    this.emit("hg-gesture", roots.length ? { kind: "drop", roots } : { kind: "root", object: id });
  }

  /** The roots that keep an object alive: a weak one does not. */
  protected rootsOf(id: number): string[] {
    return (this.frame?.roots ?? [])
      .filter((root) => root.target === id && !root.weak)
      .map((root) => root.name);
  }
}
