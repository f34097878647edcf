import { type Safeguard, type Text, text } from "heapglass/playground";

export const messages = {
  safeguards: {
    "write-barrier": text("Write barrier", "写屏障"),
    "read-barrier": text("Read barrier", "读屏障"),
    remark: text("Re-mark", "重新标记"),
    "mod-union": text("Mod-union", "Mod-union 表"),
  } satisfies Record<Safeguard, Text>,
  lacksPart: (collector: string) =>
    text(
      `${collector} does not rely on this safeguard, so there is nothing to switch off.`,
      `${collector} 不依赖这个机制，没有什么可关闭的。`,
    ),
  fromHere: text("Switch a part off, from this step on.", "从当前这一步起关闭某个机制。"),
  forRace: text("Switch a part off for the race.", "在竞争开始之前关闭某个机制。"),
  explore: text("Explore", "穷举调度"),
  exploreHelp: text("Tries every schedule.", "把每种调度都试一遍。"),
  exploring: text("Trying every schedule…", "正在逐一尝试…"),
  cancel: text("Cancel", "取消"),
  cancelled: text("Cancelled before there was an answer.", "已取消，尚未得出结论。"),
  failed: (reason: string) =>
    text(`The search stopped (${reason}).`, `搜索意外中止（${reason}）。`),
  safe: (count: number) =>
    count === 1
      ? text("Safe in its only schedule.", "唯一的调度是安全的。")
      : text(
          `Safe in all ${count.toLocaleString("en")} schedules.`,
          `全部 ${count.toLocaleString("en")} 种调度都安全。`,
        ),
  incomplete: (count: number) =>
    text(
      `Incomplete: no loss in ${count.toLocaleString("en")} schedules, but the budget ran out before the rest. Try fewer objects or racing statements.`,
      `未能穷尽：已尝试的 ${count.toLocaleString("en")} 种调度都没有丢失对象，但搜索预算已用完。请减少对象或参与竞争的语句。`,
    ),
  unsafe: text("Found a schedule that loses an object.", "找到了一种会丢失对象的调度。"),
  load: text("Step through it", "单步查看"),
  example: text("Open the race example", "打开竞争示例"),
};
