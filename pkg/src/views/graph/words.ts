import { text } from "../words.js";

export const words = {
  title: text("Object graph", "对象图"),
  roots: text("Roots", "GC 根"),
  add: text("Add object", "添加对象"),
  tidy: text("Tidy", "整理"),
  hint: text(
    "Click empty space to add an object, drag between two to link them, click ⚓\ufe0e to toggle a root.",
    "点击空白处添加对象，从一个对象拖到另一个建立引用，点击 ⚓\ufe0e 设置或取消根。",
  ),
  keys: text(
    "Arrow keys go to the next object, Enter inspects it, R toggles its root.",
    "方向键切换对象，回车键查看详情，R 键设置或取消根。",
  ),
  legend: {
    white: text("white: unseen", "白色：未发现"),
    grey: text("grey: to scan", "灰色：待扫描"),
    black: text("black: done", "黑色：已完成"),
  },
  immune: text("immune in this cycle", "本轮免疫，不回收"),
  young: text("✦ young", "✦ 年轻对象"),
  copied: text("copied", "已复制"),
  weak: text("⋯▷ not traced", "⋯▷ 标记时不追踪"),
  stale: {
    "from-space": text("stale", "旧副本"),
    dangling: text("dangling", "悬空"),
  },
  omitted: (count: number) => text(`${count} more not drawn`, `另有 ${count} 个对象未绘出`),
  root: (label: string) => text(`Root for ${label}`, `${label} 的根`),
  drop: (name: string) => text(`Drop ${name}`, `移除根 ${name}`),
  unlink: (slot: string) => text(`Unlink ${slot}`, `断开 ${slot}`),
};
