import { text } from "heapglass/playground";

export const messages = {
  sides: [text("Left collector", "左侧回收器"), text("Right collector", "右侧回收器")],
  view: text("View", "视图"),
  graph: text("Graph", "对象图"),
  memory: text("Memory", "内存"),
  table: text("The whole run", "整个场景的开销"),
  all: text("All collectors", "全部回收器"),
  units: text(
    "Sizes are in bytes. Pauses are modelled, at 1 µs a step.",
    "大小以字节计。暂停时间为模拟值，每步 1 µs。",
  ),
  noCycle: text(
    "Nothing is collected yet. Press Full below to set both to work.",
    "还没有发生回收。点击下方的 Full，让两个回收器同时开工。",
  ),
  columns: {
    collector: text("Collector", "回收器"),
    android: text("Android", "Android"),
    cycles: text("Cycles", "回收次数"),
    pauses: text("Pauses", "暂停次数"),
    longest_pause_us: text("Longest pause, µs", "最长暂停（µs）"),
    objects_scanned: text("Objects scanned", "扫描对象数"),
    bytes_copied: text("Bytes copied", "复制字节数"),
    peak_footprint: text("Peak footprint", "峰值占用"),
    floating_garbage: text("Floating garbage", "浮动垃圾"),
    result: text("Result", "结果"),
  },
  ok: text("ok", "通过"),
  failed: (line: number) => text(`failed at line ${line}`, `第 ${line} 行未通过`),
};
