import { text } from "heapglass/playground";

const figure = (count: number) => count.toLocaleString("en");
const counted = (count: number, thing: string) =>
  `${figure(count)} ${thing}${count === 1 ? "" : "s"}`;

export const messages = {
  invitation: text(
    "Why does your app stutter, or run out of memory?",
    "应用为什么卡顿，为什么 OOM？",
  ),
  how: text(
    "Paste one GC line or a whole log, or drop a file anywhere. It may come from `adb logcat -d > app.log`, Android Studio, Flutter, Unity or a bug report.",
    "粘贴一行 GC 日志或整份日志，也可以把文件拖到页面任意位置。日志可以来自 `adb logcat -d > app.log`、Android Studio、Flutter、Unity 或 bug report。",
  ),
  pasteHere: text("Paste a log here", "在这里粘贴日志"),
  explain: text("Explain", "解读"),
  open: text("Open a file", "打开文件"),
  trySample: text("Try a sample", "试试示例"),
  another: text("Another log", "换一份日志"),
  back: text("Back to the open log", "回到当前日志"),
  drop: text("Drop the log to read it", "松开即可读取日志"),
  pasted: text("Pasted text", "粘贴的文本"),
  sample: text("A made-up sample", "虚构的示例"),
  reading: text("Reading…", "正在读取…"),
  oneFile: text("Drop one file at a time.", "一次只能拖入一个文件。"),
  failed: (reason: string) =>
    text(
      `The log could not be read (${reason}). Open it again.`,
      `无法读取日志（${reason}）。请重新打开。`,
    ),

  counts: (lines: number, events: number) =>
    text(
      `${counted(lines, "line")}, ${figure(events)} of them read as GC`,
      `共 ${figure(lines)} 行，读出 ${figure(events)} 条 GC 记录`,
    ),
  unreadableCount: (count: number) =>
    text(`${figure(count)} unreadable`, `${figure(count)} 行无法识别`),
  process: text("Process", "进程"),
  processFigures: (events: number, findings: number) =>
    text(
      `${counted(events, "line")}, ${counted(findings, "finding")}`,
      `${figure(events)} 行，${findings} 项发现`,
    ),
  moreProcesses: (count: number) =>
    text(`${figure(count)} more are in the CSV`, `其余 ${figure(count)} 个见 CSV`),
  csv: text("Export CSV", "导出 CSV"),

  findings: text("Findings", "发现"),
  noFindings: text("Nothing stands out in this process.", "这个进程没有明显异常。"),
  support: (count: number) =>
    count > 2
      ? text(`Show all ${figure(count)} lines`, `查看全部 ${figure(count)} 行`)
      : text("Explain each field", "解释每个字段"),
  limits: text("What a log cannot show", "日志看不出什么"),

  heap: text("Heap after each cycle", "每次回收后的堆"),
  stalls: text("Pauses and waits", "暂停与等待"),
  used: text("In use", "已使用"),
  footprint: text("Footprint", "堆大小"),
  oom: text("Out of memory", "OOM"),
  pause: text("All threads paused", "所有线程暂停"),
  wait: text("One thread waited", "单个线程等待"),
  frame: text("One frame", "一帧"),
  chartHint: text(
    "Drag to zoom, double-click to zoom out, and click to go to a line.",
    "拖动可放大，双击还原，单击跳到对应的行。",
  ),
  byLine: text(
    "The log has no times, so the axis is the line number.",
    "日志没有时间戳，横轴是行号。",
  ),
  highest: (name: string, value: string) =>
    text(`${name}: at most ${value}`, `${name}：最高 ${value}`),

  lines: text("Lines", "日志行"),
  linesHint: text("Click a line for what each field means.", "点击任意一行，查看每个字段的含义。"),
  unreadableHint: text(
    "These look like GC lines, but are cut short or in an unknown form. The charts and findings leave them out.",
    "这些行看起来与 GC 有关，但被截断了或格式未知。图表和发现都不包含它们。",
  ),
  show: text("Which lines", "显示哪些行"),
  all: text("All of this process", "这个进程的全部"),
  unreadable: text("Unreadable, of any process", "无法识别的（所有进程）"),
  range: (from: number, to: number, total: number) =>
    text(
      `${figure(from)}–${figure(to)} of ${figure(total)}`,
      `${figure(from)}–${figure(to)} / ${figure(total)}`,
    ),
  first: text("First page", "第一页"),
  previous: text("Previous page", "上一页"),
  next: text("Next page", "下一页"),
  last: text("Last page", "最后一页"),
  newTab: text("(new tab)", "（新标签页）"),
};
