import type { ObjectView, Text } from "../engine/types.js";
import { text } from "../text.js";

/** Both languages stand side by side, so that neither can be forgotten. */

/** ART's terms, shared by the views. Words that one view alone uses are beside that view. */
export const terms = {
  space: {
    image: text("Image space", "Image 空间"),
    zygote: text("Zygote space", "Zygote 空间"),
    allocation: text("Allocation space", "分配空间"),
    "non-moving": text("Non-moving space", "非移动空间"),
    "large-object": text("Large objects", "大对象空间"),
  },
  cycle: {
    sticky: text("Sticky", "Sticky"),
    partial: text("Partial", "Partial"),
    full: text("Full", "Full"),
    fork: text("Fork", "Fork"),
  },
  colour: {
    white: text("white", "白色"),
    grey: text("grey", "灰色"),
    black: text("black", "黑色"),
  },
  state: {
    live: text("live", "存活"),
    freed: text("freed", "已回收"),
    lost: text("lost", "已丢失"),
  },
  card: {
    clean: text("clean", "干净"),
    dirty: text("dirty", "脏"),
    aged: text("aged", "老化"),
  },
  young: text("young", "年轻对象"),
  immune: text("immune", "免疫"),
  oldCopy: text("old copy", "旧副本"),
  liveBits: text("Live bits", "存活位图"),
  markBits: text("Mark bits", "标记位图"),
  cards: text("Cards", "卡表"),
  threads: text("Threads", "线程"),
  paused: text("all threads paused", "所有线程已暂停"),
  pause: text("pause", "暂停"),
};

/** What is true of an object now, in the order that a screen reader should say it. */
export function traitsOf(object: ObjectView): Text[] {
  if (object.state !== "live") return [terms.state[object.state]];
  return [
    terms.space[object.space],
    ...(object.colour ? [terms.colour[object.colour]] : []),
    ...(object.young ? [terms.young] : []),
    ...(object.immune ? [terms.immune] : []),
  ];
}
