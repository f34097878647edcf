import { documentMessages, text } from "heapglass/playground";

/** The words of the page's frame and of Step mode. */
export const messages = {
  ...documentMessages,
  tagline: text("Android's garbage collectors, behind glass", "隔着玻璃看 Android 垃圾回收"),
  course: text("Course", "课程"),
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

  generate: text("Generate", "生成"),
  breakIt: text("Break it", "搞点破坏"),
  removed: (settings: string) =>
    text(
      `Removed what this collector does not accept: ${settings}`,
      `已删除此回收器不接受的设置：${settings}`,
    ),
  cycleFinished: text(
    "The scenario ended in a cycle that the runtime had started. Added `gc finish`, so that it runs to its end.",
    "场景结束时，运行时发起的回收还没做完。已添加 `gc finish`，让它执行到底。",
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
};
