import { bytes, type DumpCycle, type DumpTally, type Text, text } from "heapglass/playground";

export const count = (value: number): string => value.toLocaleString("en-US");
const plural = (value: number, noun: string) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

export function tally({ objects, bytes: total }: DumpTally): Text {
  return text(
    `${plural(objects, "object")} (${bytes(total)})`,
    `${count(objects)} 个对象（${bytes(total)}）`,
  );
}

export const messages = {
  invitation: text("Drop a heap dump here", "把堆转储文件拖到这里"),
  purpose: text(
    "See what holds your app's memory. Then cut a reference, run any of Android's collectors on your own objects, and see what it frees.",
    "看看是什么占着应用的内存。然后切断一个引用，用 Android 的任意一种回收器回收你自己的对象，看它释放了什么。",
  ),
  formats: text(
    "An .hprof file from Android or a JVM, plain or gzipped. No hprof-conv is needed. To get one from a debuggable app:",
    "支持 Android 或 JVM 的 .hprof 文件，也可以是 gzip 压缩过的，无需 hprof-conv。从可调试的应用获取转储：",
  ),
  open: text("Open a file", "打开文件"),
  sample: text("Try a sample", "试试示例"),
  cancel: text("Cancel", "取消"),
  dismiss: text("Dismiss", "关闭"),
  stages: [
    text("Indexing the objects", "正在为对象建立索引"),
    text("Loading them into the heap", "正在把对象装入堆"),
    text("Finding the dominators", "正在计算支配树"),
  ],
  working: text("Working…", "处理中…"),
  stronglyReachable: text("Strongly reachable", "强可达"),
  heaps: {
    "": text("All heaps", "所有堆"),
    image: text("Image heap", "Image 堆"),
    zygote: text("Zygote heap", "Zygote 堆"),
    app: text("App heap", "App 堆"),
  },

  lists: text("Objects", "对象"),
  retainers: text("Biggest retainers", "占用最多的对象"),
  classes: text("Classes", "类"),
  heap: text("Heap", "堆"),
  search: text("Search by class name or id", "按类名或 ID 搜索"),
  nothing: text("Nothing is found.", "没有找到。"),
  searchAllHeaps: text("Search all heaps", "搜索所有堆"),
  object: text("Object", "对象"),
  class: text("Class", "类"),
  objects: text("Objects", "对象数"),
  shallow: text("Shallow", "浅堆"),
  retained: text("Retained", "深堆"),
  retainedHelp: text(
    "Shallow is an object's own size. Retained is all that would go with it.",
    "浅堆是对象自身的大小；深堆是它被回收时会一起释放的总大小。",
  ),

  choose: text("Choose an object from the list.", "请从列表中选择一个对象。"),
  back: text("Back", "返回"),
  states: {
    reachable: text("Strongly reachable", "强可达"),
    weakly_reachable: text("Reachable only through a referent", "只能通过非强引用到达"),
    unreachable: text("Unreachable", "不可达"),
    freed: text("Freed", "已回收"),
  },
  verdicts: {
    reachable: null,
    weakly_reachable: null,
    unreachable: text(
      "No path from a root leads to it. It is garbage that no cycle has freed yet.",
      "没有任何一条从根出发的路径能到达它。它是还没有被回收的垃圾。",
    ),
    freed: text(
      "A cycle has freed it. Reset brings it back.",
      "它已被某一轮回收释放。点击“重置”可以让它恢复。",
    ),
  },
  strengths: {
    soft: text("soft", "软引用"),
    weak: text("weak", "弱引用"),
    finalizer: text("finalizer", "终结器引用"),
    phantom: text("phantom", "虚引用"),
  },
  path: text("Shortest path from a root", "从根出发的最短路径"),
  imageRoot: text("The image space is never collected", "Image 空间永不回收"),
  cut: text("Cut", "切断"),
  cutOff: text("Cut it off", "切断所有引用"),
  cutOffHelp: text(
    "Cuts its roots, and every strong reference to it from outside what it retains",
    "切断它的根，以及从它的保留集之外指向它的所有强引用",
  ),
  dominator: text("Dominated by", "直接支配者"),
  dominates: text("Dominates", "直接支配的对象"),
  fields: text("Fields", "字段"),
  referrers: text("Referrers", "引用它的对象"),

  collector: text("Collector", "回收器"),
  cycleType: text("Type of cycle", "回收方式"),
  clearSoft: text("Clear soft references", "清除软引用"),
  collect: text("Run a cycle", "执行一轮回收"),
  reset: text("Reset", "重置"),
  resetHelp: text("Loads the dump anew, without the cuts", "重新装入转储，并撤销所有切断"),
  hint: text(
    "Cut a reference on an object's path, then run a cycle.",
    "先在对象的路径上切断一个引用，再执行一轮回收。",
  ),
  cuts: text("Cuts", "已切断"),
  cutKinds: { root: text("its roots", "它的根"), object: text("cut off", "所有引用") },
  freed: text("Freed", "已回收"),
  freedByCuts: text("Freed by your cuts", "因切断而回收"),
  freedInAll: text("Freed in all", "回收总计"),
  moment: text("Moment shown", "显示的时刻"),
  afterMarking: text("End of marking", "标记结束时"),
  now: text("Now", "现在"),
};

export const ROOT_NAMES: Record<string, Text> = {
  local: text("Local variable", "局部变量"),
  "jni-local": text("JNI local", "JNI 局部引用"),
  "jni-global": text("JNI global", "JNI 全局引用"),
  "jni-monitor": text("JNI monitor", "JNI 监视器"),
  "native-stack": text("Native stack", "Native 栈"),
  "sticky-class": text("System class", "系统类"),
  "thread-block": text("Thread block", "线程块"),
  "thread-object": text("Thread", "线程对象"),
  monitor: text("Monitor in use", "使用中的监视器"),
  "interned-string": text("Interned string", "驻留字符串"),
  finalizing: text("Being finalized", "正在终结"),
  debugger: text("Debugger", "调试器"),
  "reference-cleanup": text("Reference clean-up", "引用清理"),
  "vm-internal": text("VM internal", "虚拟机内部"),
  unknown: text("Unknown root", "未知类型的根"),
};

export const sentences = {
  more: (left: number) =>
    text(`Show more (${count(left)} left)`, `显示更多（还有 ${count(left)} 项）`),
  hiddenByHeap: (heap: Text, matches: number) =>
    text(
      `The filter “${heap.en}” hides ${plural(matches, "matching object")}.`,
      `筛选条件“${heap.zh}”隐藏了 ${count(matches)} 个匹配的对象。`,
    ),
  otherClasses: (more: number) =>
    text(`Other classes: ${count(more)}.`, `另有 ${count(more)} 个类。`),
  ofThread: (root: Text, name: string) =>
    text(`${root.en}, thread “${name}”`, `${root.zh}，线程“${name}”`),
  refused: (name: string, why: Text) => text(`${name}: ${why.en}`, `${name}：${why.zh}`),
  stopped: (cause: string) =>
    text(
      `The dump had to be closed. If it is a large one, the browser may be out of memory: try \`heapglass inspect\`. ${cause}`,
      `转储已被迫关闭。如果文件很大，可能是浏览器内存不足，请改用 \`heapglass inspect\`。${cause}`,
    ),
  withoutClass: (instances: number) =>
    text(
      `The dump lacks the classes of ${plural(instances, "instance")}, so what they refer to is unknown.`,
      `转储中缺少 ${count(instances)} 个实例的类，因此无从得知它们引用了什么。`,
    ),

  cut(references: number, loose: DumpTally): Text {
    const [en, zh] = [
      `Cut ${plural(references, "reference")}.`,
      `已切断 ${count(references)} 个引用。`,
    ];
    const lost = tally(loose);
    return loose.objects
      ? text(
          `${en} No longer strongly reachable: ${lost.en}. Run a cycle to see what is freed.`,
          `${zh}${lost.zh}不再强可达。执行一轮回收，看看释放了什么。`,
        )
      : text(
          `${en} Everything that was strongly reachable still is.`,
          `${zh}原先强可达的对象仍然都强可达。`,
        );
  },

  freed(cycle: DumpCycle, hasCuts: boolean): Text {
    const { number, collector, type, freed, freed_by_cuts: byCuts } = cycle;
    const en = `Cycle ${number}, ${collector} ${type}, freed`;
    const zh = `第 ${number} 轮（${collector} ${type}）`;
    if (!hasCuts) return text(`${en} ${tally(freed).en}.`, `${zh}回收了 ${tally(freed).zh}。`);
    const rest = { objects: freed.objects - byCuts.objects, bytes: freed.bytes - byCuts.bytes };
    const waiting = cycle.cut_garbage_left_for_finalizers;
    const parts = [
      text(
        `${en} ${tally(byCuts).en} because of your cuts.`,
        `${zh}因你的切断回收了 ${tally(byCuts).zh}。`,
      ),
      rest.objects > 0 &&
        text(
          `It also freed ${tally(rest).en} that no strong reference held even before them.`,
          `另外还回收了 ${tally(rest).zh}，它们在切断之前就已经不是强可达的。`,
        ),
      waiting.objects > 0 &&
        text(
          `A finalizer had to run first for ${tally(waiting).en} that you cut loose, so run another cycle.`,
          `被你切断的对象里，有 ${tally(waiting).zh}要等终结器执行完才能回收，请再执行一轮。`,
        ),
    ].filter((part) => part !== false);
    return text(parts.map((it) => it.en).join(" "), parts.map((it) => it.zh).join(""));
  },

  restarted: (collector: string, withCuts: boolean) =>
    text(
      `Loaded anew for ${collector}${withCuts ? ", with the same cuts" : ""}.`,
      `已为 ${collector} 重新装入转储${withCuts ? "，并保留了之前的切断" : ""}。`,
    ),

  /** What else a cycle did, leaving out whatever it did not. */
  details(cycle: DumpCycle): Text[] {
    const { moved, finalized, garbage_left: left, garbage_left_in_zygote: inZygote } = cycle;
    const { soft, weak, phantom } = cycle.cleared;
    const all: [number, Text][] = [
      [moved, text(`Moved ${plural(moved, "object")}.`, `移动了 ${count(moved)} 个对象。`)],
      [
        soft + weak + phantom,
        text(
          `References cleared: ${count(soft)} soft, ${count(weak)} weak, ${count(phantom)} phantom.`,
          `清除了 ${count(soft)} 个软引用、${count(weak)} 个弱引用和 ${count(phantom)} 个虚引用。`,
        ),
      ],
      [
        finalized,
        text(
          `Kept ${plural(finalized, "object")} for finalizers, until the next cycle.`,
          `有 ${count(finalized)} 个对象要先执行终结器，下一轮才能回收。`,
        ),
      ],
      [
        left.objects,
        text(
          `Not strongly reachable, yet still there: ${tally(left).en}. Soft references, finalizers and a cycle's scope can all spare garbage.`,
          `还有 ${tally(left).zh}不是强可达的，却没有被回收。软引用、终结器和本轮的回收范围都可能让垃圾留下来。`,
        ),
      ],
      [
        inZygote.objects,
        text(
          `${count(inZygote.objects)} of those are in the zygote space, which only a full cycle of dalvik, ms or cms collects.`,
          `其中 ${count(inZygote.objects)} 个位于 Zygote 空间，只有 dalvik、ms 或 cms 的 full 回收才会处理那里。`,
        ),
      ],
    ];
    return all.filter(([amount]) => amount > 0).map(([, sentence]) => sentence);
  },
};
