import { type BenchWorkload, type Text, text } from "heapglass/playground";

interface Choice {
  about: Text;
  sizedBy: "depth" | "nodes";
  size: number;
  heapMiB: number;
}

const MARKED = { sizedBy: "nodes", size: 1 << 22, heapMiB: 256 } as const;

export const WORKLOADS: Record<BenchWorkload, Choice> = {
  "binary-trees": {
    about: text(
      "Builds and counts short-lived trees beside one that is kept. Tests allocation.",
      "保留一棵树，同时不断构建并遍历短命的树。主要考验分配速度。",
    ),
    sizedBy: "depth",
    size: 18,
    heapMiB: 64,
  },
  gcbench: {
    about: text(
      "Builds trees from the top and from the bottom, beside a kept tree and a large array.",
      "保留一棵树和一个大数组，同时分别自顶向下、自底向上地构建树。",
    ),
    sizedBy: "depth",
    size: 16,
    heapMiB: 64,
  },
  splay: {
    about: text(
      "Keeps replacing the entries of a splay tree. Nearly everything survives its first cycle.",
      "不断替换伸展树中的条目。几乎所有对象都会活过第一次回收。",
    ),
    sizedBy: "nodes",
    size: 8000,
    heapMiB: 128,
  },
  "mark-tree": {
    about: text(
      "Times a full cycle on a tree in which everything is live.",
      "在一棵全部存活的树上，测量一次 Full 回收的耗时。",
    ),
    ...MARKED,
  },
  "mark-graph": {
    about: text(
      "Times a full cycle on a random graph, where nearly every reference misses the cache.",
      "在随机图上测量一次 Full 回收的耗时，几乎每个引用都会缓存未命中。",
    ),
    ...MARKED,
  },
  young: {
    about: text(
      "Times a sticky or young cycle when one object in a hundred is young.",
      "当年轻对象只占百分之一时，测量一次 Sticky（年轻代）回收的耗时。",
    ),
    ...MARKED,
  },
  pauses: {
    about: text(
      "Runs full cycles back to back while the program rewrites a tree. Look at the pauses.",
      "程序不断改写一棵树，同时连续进行 Full 回收。重点看暂停时间。",
    ),
    ...MARKED,
  },
};

export const messages = {
  title: text("Benchmark", "基准测试"),
  subtitle: text("The collectors flat out, on your machine", "在你的机器上全速运行各个回收器"),
  playground: text("Playground", "Playground"),
  workload: text("Workload", "工作负载"),
  collector: text("Collector", "回收器"),
  heap: text("Heap (MiB)", "堆（MiB）"),
  markers: text("Markers", "标记线程"),
  depth: text("Depth", "深度"),
  nodes: text("Nodes", "节点数"),
  run: text("Run", "运行"),
  stop: text("Stop", "停止"),
  running: text("Running…", "正在运行…"),
  results: text("Results", "结果"),
  time: text("Time", "耗时"),
  cycles: text("Cycles", "回收次数"),
  medianPause: text("Median pause", "暂停中位数"),
  longestPause: text("Longest pause", "最长暂停"),
  check: text("Check", "校验值"),
  javascript: text("This browser's JavaScript", "本浏览器的 JavaScript"),
  bare: text("A bare marking loop", "裸标记循环"),
  note: text(
    "Equal check values show that the same work was done. A page cannot limit the heap of its JavaScript, which may therefore use more memory. Other busy programs slow every run.",
    "校验值相同，说明完成的工作相同。网页无法限制 JavaScript 的堆，所以它可能占用更多内存。其他繁忙的程序会拖慢每一次运行。",
  ),
  noThreads: text(
    "The benchmark needs real threads, and this page was served without the headers that allow them.",
    "基准测试需要真实线程，但这个页面的响应头没有开启跨源隔离。",
  ),
};
