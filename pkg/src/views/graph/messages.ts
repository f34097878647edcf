import type { GroupView } from "../../engine/types.js";
import { text } from "../../text.js";
import { bytes } from "../format.js";

export const messages = {
  title: text("Object graph", "对象图"),
  roots: text("Roots", "GC 根"),
  moreRoots: (count: number) => text(`+${count} more`, `另有 ${count} 个`),
  actions: {
    zoomOut: text("Zoom out of the graph", "缩小对象图"),
    zoomIn: text("Zoom in on the graph", "放大对象图"),
    fit: text("Fit the graph", "显示整个对象图"),
    add: text("Add object", "添加对象"),
    tidy: text("Tidy", "整理"),
    link: text("Link to…", "引用…"),
    unlink: text("Unlink…", "断开…"),
    root: text("Root", "设为根"),
    delete: text("Delete", "删除"),
    watch: text("Break", "断点"),
    cancel: text("Cancel", "取消"),
  },
  unroot: text("Unroot", "取消根"),
  watched: text("has a breakpoint", "已设断点"),
  pick: {
    link: (label: string) =>
      text(`Choose the object that ${label} should refer to.`, `请选择 ${label} 要引用的对象。`),
    unlink: (label: string) =>
      text(`Choose the object that ${label} should let go of.`, `请选择 ${label} 不再引用的对象。`),
  },
  hint: text(
    "Click empty space to add an object, drag between two to link them, click one for more.",
    "点击空白处添加对象，从一个对象拖到另一个建立引用，点击对象可进行更多操作。",
  ),
  keys: text(
    "Arrow keys go to the next object, Enter inspects it. Plus, minus and 0 zoom.",
    "方向键切换对象，回车键查看详情，加号、减号和 0 键缩放。",
  ),
  editingKeys: text(
    "A adds an object, L links, U unlinks, R toggles the root, Delete deletes, B sets a breakpoint.",
    "A 键添加对象，L 键建立引用，U 键断开引用，R 键设置或取消根，Delete 键删除，B 键设置断点。",
  ),
  legend: {
    white: text("white: unseen", "白色：未发现"),
    grey: text("grey: to scan", "灰色：待扫描"),
    black: text("black: done", "黑色：已完成"),
  },
  immune: text("immune in this cycle", "本轮免疫，不回收"),
  young: text("✦ young", "✦ 年轻对象"),
  youngAndOld: text("✦ young, the rest old", "✦ 年轻对象，其余为老对象"),
  copied: text("copied", "已复制"),
  moved: text("moved", "已移动"),
  newPlace: text("new place", "新位置"),
  strength: {
    soft: text("soft", "软引用"),
    weak: text("weak", "弱引用"),
    finalizer: text("finalizer", "终结引用"),
    phantom: text("phantom", "虚引用"),
  },
  weak: text("⋯▷ not traced", "⋯▷ 标记时不追踪"),
  stale: {
    "from-space": text("stale", "旧副本"),
    dangling: text("dangling", "悬空"),
  },
  grouped: text(
    "Too many to draw: each pile stands for the objects of one type.",
    "对象太多，无法逐个绘出：每一叠代表同一类型的对象。",
  ),
  freed: (count: number) => text(`${count} freed`, `已回收 ${count}`),
  group: ({ type, count, bytes: size, white, grey, black, freed }: GroupView) => {
    const coloured = white + grey + black > 0;
    return text(
      `${count} × ${type}, ${bytes(size)}${coloured ? `: ${white} white, ${grey} grey, ${black} black` : ""}${freed ? `; ${freed} freed` : ""}`,
      `${count} 个 ${type}，${bytes(size)}${coloured ? `：白色 ${white}，灰色 ${grey}，黑色 ${black}` : ""}${freed ? `；已回收 ${freed}` : ""}`,
    );
  },
  root: (label: string) => text(`Root for ${label}`, `${label} 的根`),
  drop: (name: string) => text(`Drop ${name}`, `移除根 ${name}`),
  unlink: (slot: string) => text(`Unlink ${slot}`, `断开 ${slot}`),
};
