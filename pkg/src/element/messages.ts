import type { Text } from "../engine/types.js";
import { messages as documentMessages } from "../state/messages.js";
import { text } from "../text.js";

export const messages = {
  ...documentMessages,
  name: text("Heapglass: a heap to step through", "Heapglass：可以单步查看的堆"),
  position: (step: number, steps: number) =>
    text(`Step ${step} of ${steps}`, `第 ${step} 步，共 ${steps} 步`),
  step: text("Step", "步数"),
  open: text("Open in the playground", "在 Playground 中打开"),
  edit: text("Edit", "编辑"),
  collect: text("Run a GC", "运行 GC"),
  reset: text("Reset", "还原"),
  outdated: ({ en, zh }: Text) =>
    text(
      `Your edit has changed the outcome; this line was about the original. ${en}`,
      `你的修改改变了结果，这一行说的是原来的场景。${zh}`,
    ),
  noCycle: text("No collection is running.", "当前没有进行中的回收。"),
  startLive: text("Start Live", "启动实时模式"),
  aboutLive: text(
    "Live runs this collector at full speed on real threads, while an app allocates.",
    "实时模式让这个回收器在真实线程上全速运行，同时应用不停地分配对象。",
  ),

  wrongValue: (name: string, value: string, allowed: readonly string[]) =>
    text(
      `The attribute \`${name}\` cannot be “${value}”. It takes: ${allowed.join(", ")}.`,
      `属性 \`${name}\` 不能是“${value}”。可用的值：${allowed.join("、")}。`,
    ),
  wrongStep: (value: string) =>
    text(
      `The attribute \`step\` cannot be “${value}”. It takes a whole number from 0, \`end\` or \`cycle\`.`,
      `属性 \`step\` 不能是“${value}”。可用的值：从 0 开始的整数、\`end\` 或 \`cycle\`。`,
    ),
  wrongUrl: (name: string, value: string) =>
    text(
      `The attribute \`${name}\` cannot be “${value}”. It takes the address of a web page or file.`,
      `属性 \`${name}\` 不能是“${value}”。它应当是网页或文件的地址。`,
    ),
  notFetched: (url: string, status: number) =>
    text(
      `Cannot load the scenario ${url}: the server answered ${status}.`,
      `无法加载场景 ${url}：服务器返回了 ${status}。`,
    ),
  unreachable: (url: string) =>
    text(
      `Cannot load the scenario ${url}. Check the address. On another origin, the file needs the header \`Access-Control-Allow-Origin\`.`,
      `无法加载场景 ${url}。请检查地址；如果文件来自其他源，还需要响应头 \`Access-Control-Allow-Origin\`。`,
    ),
  isPage: (url: string) =>
    text(
      `${url} is a web page, not a scenario. Check the attribute \`src\`.`,
      `${url} 是一个网页，不是场景。请检查属性 \`src\`。`,
    ),
  notText: (url: string) =>
    text(
      `${url} is not text in UTF-8, UTF-16 or GBK. Save it as UTF-8.`,
      `${url} 不是 UTF-8、UTF-16 或 GBK 编码的文本。请另存为 UTF-8。`,
    ),
  empty: text(
    "There is no scenario. Write one inside the element, or name a file with `src`.",
    "没有场景。请把场景写在元素里，或用 `src` 指定文件。",
  ),
  noEngine: (reason: string) =>
    text(`The engine cannot run (${reason}).`, `引擎无法运行（${reason}）。`),
  notLoaded: (reason: string) =>
    text(`That part could not be loaded (${reason}).`, `这部分内容加载失败（${reason}）。`),
};
