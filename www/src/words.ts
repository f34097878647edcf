import { text } from "heapglass/playground";

/** The words of the page's frame and of Step mode. */
export const words = {
  tagline: text("Android's garbage collectors, behind glass", "隔着玻璃看 Android 垃圾回收"),
  examples: text("Examples", "示例"),
  collector: text("Collector", "回收器"),
  mode: text("Mode", "模式"),
  stepMode: text("Step", "单步"),
  liveMode: text("Live", "实时"),
  compareMode: text("Compare", "对比"),
  yourApp: text("Your app", "你的应用"),
  theme: text("Dark theme", "深色主题"),
  build: {
    threaded: text("wasm: threads", "wasm：多线程"),
    unshared: text("wasm: one thread", "wasm：单线程"),
  },
  buildHelp: {
    threaded: text(
      "The threaded build is running, on shared memory.",
      "正在运行多线程版本，使用共享内存。",
    ),
    unshared: text(
      "The unshared build is running. Stepping is the same, but Live needs shared memory.",
      "正在运行无共享内存的版本。单步模式不受影响，实时模式则需要共享内存。",
    ),
  },
  loading: text("Starting the heap…", "正在启动堆…"),
  failed: (reason: string) =>
    text(
      `The engine stopped (${reason}). Your text is intact, and runs again with your next change.`,
      `引擎已停止（${reason}）。场景文本完好，下次修改时会重新运行。`,
    ),
  restarted: (reason: string) =>
    text(
      `The engine stopped (${reason}) and was restarted. Your text is intact.`,
      `引擎意外停止（${reason}），已自动重启。场景文本完好。`,
    ),
  notDone: (reason: string) =>
    text(`That change was not made (${reason}).`, `这次修改没有生效（${reason}）。`),
  overtaken: text(
    "The text changed in the meantime, so that change was not made.",
    "场景文本刚刚有改动，所以这次修改没有生效。",
  ),
  running: text("The scenario is still running…", "场景仍在运行…"),
  stop: text("Stop", "停止"),
  stopped: text(
    "Stopped. Your text is intact, and runs again with your next change.",
    "已停止。场景文本完好，下次修改时会重新运行。",
  ),
  runAgain: text("Run again", "重新运行"),

  scenario: text("Scenario", "场景"),
  generate: text("Generate", "生成"),
  breakIt: text("Break it", "搞点破坏"),
  completions: text("Completions", "补全"),
  undo: text("Undo", "撤销"),
  redo: text("Redo", "重做"),
  dismiss: text("Dismiss", "关闭提示"),
  line: (line: number, message: string) =>
    text(`Line ${line}: ${message}`, `第 ${line} 行：${message}`),
  fixFirst: (line: number) =>
    text(
      `The scenario stops at line ${line}. Mend that line first.`,
      `场景停在了第 ${line} 行，请先修改这一行。`,
    ),
  removed: (settings: string) =>
    text(
      `Removed what this collector does not accept: ${settings}`,
      `已删除此回收器不接受的设置：${settings}`,
    ),
  details: text("Explanation", "解说"),

  guide: text("What the buttons below do", "下方按钮的作用"),
  collect: text("Run the collector", "运行回收器"),
  cycleHelp: {
    fork: text("Makes this heap the zygote space", "把现有对象划入 Zygote 空间"),
    sticky: text("Collects only the young objects", "只回收年轻对象"),
    partial: text("Collects all but the zygote space", "回收 Zygote 空间以外的对象"),
    full: text("Collects everything that it can", "范围最大、最彻底的回收"),
  },
  forked: text("Done: the heap splits only once", "已完成：堆只拆分一次"),
  lacksCycle: text("This collector has no such cycle", "此回收器没有这种回收方式"),

  transport: text("Move through time", "播放控制"),
  start: text("To the start", "回到开头"),
  back: text("Step back", "上一步"),
  play: text("Play", "播放"),
  pause: text("Pause", "暂停"),
  forward: text("Step forward", "下一步"),
  nextPhase: text("Next phase", "下一阶段"),
  finish: text("Finish", "跳到结尾"),
  speed: text("Speed", "播放速度"),
};
