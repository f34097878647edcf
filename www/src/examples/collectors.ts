/** What sets each of the other collectors apart, in the order that Android had them. */

import { text } from "heapglass/playground";
import { type Example, example } from "./example.js";

export const collectorExamples: Example[] = [
  example({
    title: text("Dalvik's finger", "Dalvik 的 finger"),
    guide: text(
      "Press Play and watch the finger cross the memory. Hub refers to two objects. Ahead is only marked, since the walk will reach it; Behind has been passed, so it goes on the mark stack.",
      "点击“播放”，看 finger 怎样扫过内存。Hub 引用两个对象：Ahead 只需标记，遍历自会走到它；Behind 已被越过，所以要压入标记栈。",
    ),
    opensBeforeCycle: -1,
    lines: [
      "collector dalvik",
      "",
      text("One to a word of the bitmap.", "每个对象各占位图的一个字。"),
      "class Big left right +256",
      "new Behind Hub Junk Ahead : Big",
      "Hub.left = Behind",
      "Hub.right = Ahead",
      "drop Behind Junk Ahead",
      "gc full",
    ],
  }),
  example({
    title: text("Semi-space", "半区复制"),
    guide: text(
      "Press Play. With the program paused, A, B and C are copied side by side into to-space, and the two spaces trade places. Press Full to send them back.",
      "点击“播放”。程序暂停期间，A、B、C 被紧挨着复制到 to-space，随后两个半区互换。再点击 Full，它们又会被复制回去。",
    ),
    opensBeforeCycle: -1,
    lines: [
      "collector ss",
      "",
      "new A Junk B C",
      "A.left = B",
      "B.next = C",
      "drop Junk B C",
      "gc full",
    ],
  }),
  example({
    title: text("Promotion to the old generation", "晋升到老年代"),
    guide: text(
      "Press Play. Elder has survived once already, so this cycle promotes it to the old generation. Kid survives for the first time, and is only copied to to-space.",
      "点击“播放”。Elder 已经活过一轮，本轮会晋升到老年代。Kid 是第一次存活，只会被复制到 to-space。",
    ),
    opensBeforeCycle: -1,
    lines: [
      "collector gss",
      "",
      "new Elder",
      "gc sticky",
      "",
      "new Junk Kid",
      "Elder.left = Kid",
      "drop Junk Kid",
      text("Elder's second survival.", "Elder 第二次存活。"),
      "gc sticky",
    ],
  }),
  example({
    title: text("Mark-compact", "标记-整理"),
    guide: text(
      "Press Play. After marking come three passes: give each survivor its new address, update the references, and slide B and C down over the garbage. No second space is needed.",
      "点击“播放”。标记之后还有三遍：为存活对象算出新地址、更新引用，再把 B 和 C 滑过去盖住垃圾。整个过程不需要第二个空间。",
    ),
    opensBeforeCycle: -1,
    lines: [
      "collector mc",
      "",
      "new A Junk B Dust C",
      "A.left = C",
      "C.next = B",
      "drop Junk B Dust C",
      "gc full",
    ],
  }),
  example({
    title: text("A young copying cycle", "分代并发复制的年轻代回收"),
    guide: text(
      "Press Play. Only the new region is evacuated: Kid is found through Old's card and copied, and Old stays put. Dead is old garbage, and waits for Full.",
      "点击“播放”。只有新分配的 Region 被疏散：Kid 通过 Old 所在的卡被找到并复制，Old 原地不动。Dead 是老年代的垃圾，要等 Full 才会回收。",
    ),
    opensBeforeCycle: -1,
    lines: [
      "collector gencc",
      "",
      "new Old Dead",
      "gc full",
      "drop Dead",
      "",
      "new Junk Kid",
      text("This store dirties a card.", "这次写入会把卡标脏。"),
      "Old.left = Kid",
      "drop Junk Kid",
      "gc sticky",
    ],
  }),
  example({
    title: text("Compaction and a page fault", "整理期间的缺页"),
    guide: text(
      "Press Play. The program resumes while the pages are still missing. Its read of A faults, so it builds A's page itself. The collector does the rest, from the highest down.",
      "点击“播放”。程序恢复运行时，各页都还是缺页。读取 A 触发缺页异常，于是程序自己整理了 A 所在的页。其余的页由回收器从高地址往低地址完成。",
    ),
    opensBeforeCycle: -1,
    lines: [
      "collector cmc",
      "",
      text("Each fills a 1 KiB page.", "每个对象占满 1 KiB 的一页。"),
      "class Big next +1012",
      "new Junk A B C : Big",
      "A.next = B",
      "B.next = C",
      "drop Junk B C",
      "gc start full",
      "step to compact",
      text("This read faults.", "这次读取会触发缺页。"),
      "let x = A.next",
      "gc finish",
    ],
  }),
];
