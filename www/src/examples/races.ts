import { text } from "heapglass/playground";
import { example } from "./example.js";

export const raceExample = example({
  title: text("A race with the collector", "与回收器竞争"),
  guide: text(
    "The block may run at any point of the cycle. Press Explore to try every timing. Then switch off the write barrier and explore again.",
    "块里的语句可能在回收的任何时刻执行。点击“穷举调度”把每种情况都试一遍，再关掉写屏障重试。",
  ),
  opensBeforeCycle: -1,
  opensBreakIt: true,
  lines: [
    "collector cms",
    "new A B C",
    "A.right = B",
    "B.left = C",
    "drop B C",
    "gc full",
    "gc race full {",
    "  let x = B.left",
    "  A.left = x",
    "  B.left = null",
    "  drop x",
    "}",
  ],
});
