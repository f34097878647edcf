import type { Text } from "../../engine/types.js";
import { text } from "../../text.js";
import type { Fate } from "../api.js";

/** `partWay` is the question for a run that stops inside its last cycle. */
const fates: Record<Fate, { question: Text; partWay?: Text; yes: Text; no: Text }> = {
  freed: {
    question: text("Which objects will be freed?", "哪些对象会被回收？"),
    yes: text("is freed.", "被回收了。"),
    no: text("is not freed.", "没有被回收。"),
  },
  live: {
    question: text("Which objects will survive?", "哪些对象会存活下来？"),
    yes: text("survives.", "存活了下来。"),
    no: text("does not survive.", "没有存活下来。"),
  },
  moved: {
    question: text("Which objects will the last cycle move?", "最后一轮回收会移动哪些对象？"),
    partWay: text(
      "Which objects will have moved when this run stops?",
      "场景停下时，哪些对象已被移动？",
    ),
    yes: text("is moved.", "被移动了。"),
    no: text("is not moved.", "没有被移动。"),
  },
  scanned: {
    question: text("Which objects will the last cycle scan?", "最后一轮回收会扫描哪些对象？"),
    partWay: text(
      "Which objects will have been scanned when this run stops?",
      "场景停下时，哪些对象已被扫描？",
    ),
    yes: text("is scanned.", "被扫描了。"),
    no: text("is not scanned.", "没有被扫描。"),
  },
  lost: {
    question: text(
      "Which objects will be lost: freed while the program can still reach them?",
      "哪些对象会丢失（程序还能访问，却被回收了）？",
    ),
    yes: text("is lost.", "丢失了。"),
    no: text("is not lost.", "没有丢失。"),
  },
  enqueued: {
    question: text("Which references will be enqueued?", "哪些引用会入队？"),
    yes: text("is enqueued.", "入队了。"),
    no: text("is not enqueued.", "没有入队。"),
  },
  finalized: {
    question: text("Whose finalizer will run?", "哪些对象的 finalize() 会被执行？"),
    yes: text("is finalized.", "的 finalize() 执行了。"),
    no: text("is not finalized.", "没有执行 finalize()。"),
  },
};

export const messages = {
  fates,
  predict: text("Predict", "预测"),
  how: text(
    "Click them, or none, then check. The answer and its reasons appear here.",
    "点选对象（也可以一个都不选），然后检查。答案和原因会显示在这里。",
  ),
  check: text("Check", "检查"),
  again: text("Try again", "再试一次"),
  edited: text(
    "The scenario has been edited, and the answer was for the original.",
    "场景已被修改，之前的答案只适用于原来的场景。",
  ),
  right: text("Correct.", "答对了。"),
  wrong: text("Not quite.", "不完全对。"),
  answer: (labels: string[]) =>
    labels.length
      ? text(`The answer: ${labels.join(", ")}.`, `答案：${labels.join("、")}。`)
      : text("The answer: none of them.", "答案：一个也没有。"),
  show: (step: number) => text(`Show step ${step}`, `查看第 ${step} 步`),
};
