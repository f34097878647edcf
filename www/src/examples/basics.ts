import { text } from "heapglass/playground";
import { type Example, example } from "./example.js";

export const firstExample = example({
  title: text("What survives a collection?", "哪些对象能活下来？"),
  guide: text(
    "An object lives only if arrows lead to it from a root. Make your guess, then press Full below and watch the collector find out.",
    "只有从根出发、沿箭头能到达的对象才会存活。先猜一猜，再点击下方的 Full，看回收器怎样找出答案。",
  ),
  lines: [
    "collector cms",
    "",
    "new App List Menu Item",
    "App.left = List",
    "App.right = Menu",
    "List.next = Item",
    "",
    text("These two hold each other.", "这两个对象互相引用。"),
    "new Ping Pong",
    "Ping.next = Pong",
    "Pong.next = Ping",
    "",
    text("Only App keeps its root.", "只给 App 留下根。"),
    "drop List Menu Item Ping Pong",
  ],
});

/** A heap in which the only path to C is about to move from a grey object to a black one. */
const CHAIN = ["", "new A B C", "A.right = B", "B.left = C", "drop B C"];
const HIDE_C = [
  "gc start full",
  "step until scanned A",
  "",
  text("Move C behind the collector.", "把 C 挪到回收器身后。"),
  "let x = B.left",
  "A.left = x",
  "B.left = null",
  "drop x",
  "gc finish",
];

export const basics: Example[] = [
  firstExample,
  example({
    title: text("Sticky: young objects only", "Sticky：只回收年轻对象"),
    guide: text(
      "Press Play. The sticky cycle finds Kid through Old's dirty card and frees Junk. Dead is garbage too, but old: it takes Partial to free it.",
      "点击“播放”。Sticky 回收通过 Old 所在的脏卡找到 Kid，并回收 Junk。Dead 也是垃圾，但它是老对象，要等 Partial 才会被回收。",
    ),
    opensBeforeCycle: -1,
    lines: [
      "collector cms",
      "",
      text("One survival makes them old.", "活过一轮就成为老对象。"),
      "new Old Dead",
      "gc full",
      "drop Dead",
      "",
      "new Kid Junk",
      text("This store dirties a card.", "这次写入会把卡标脏。"),
      "Old.left = Kid",
      "drop Kid Junk",
      "gc sticky",
    ],
  }),
  example({
    title: text("The zygote fork", "Zygote fork 与免疫空间"),
    guide: text(
      "Press Play. A partial cycle takes the whole zygote space as live, so Dead still holds Held through the mod-union table. Then press Full.",
      "点击“播放”。Partial 回收把整个 Zygote 空间视为存活，所以 Dead 仍通过 mod-union 表引用着 Held。之后再试试 Full。",
    ),
    opensBeforeCycle: -1,
    lines: [
      "collector cms",
      "",
      text("Loaded before any app.", "在应用启动之前预加载。"),
      "new Res Dead",
      "fork",
      "",
      text("The app's own objects.", "应用自己的对象。"),
      "new App Held Junk",
      "Res.left = App",
      "Dead.left = Held",
      "drop App Held Junk Dead",
      "gc partial",
    ],
  }),
  example({
    title: text("Concurrent copying", "并发复制"),
    guide: text(
      "Press Play. Each reachable object is copied to a new region and leaves a forwarding address. Junk is never visited: its region is freed whole.",
      "点击“播放”。每个可达对象都被复制到新的 Region，原处留下转发地址。Junk 根本不会被访问，它所在的 Region 被整块释放。",
    ),
    opensBeforeCycle: -1,
    lines: [
      "collector cc",
      "",
      "new A Junk B C",
      "A.left = B",
      "A.right = C",
      "B.next = C",
      "drop Junk B C",
      "gc full",
    ],
  }),
  example({
    title: text("Floating garbage", "浮动垃圾"),
    guide: text(
      "Press Play. B dies just after it is marked, so this cycle keeps it. Press Full afterwards to free it.",
      "点击“播放”。B 刚被标记就失去了引用，所以本轮不会回收它。之后点击 Full 才会回收。",
    ),
    opensBeforeCycle: -1,
    lines: [
      "collector cms",
      "",
      "new A B",
      "A.left = B",
      "drop B",
      "gc start full",
      "step until scanned A",
      text("Too late: B is marked.", "来不及了：B 已被标记。"),
      "A.left = null",
      "gc finish",
    ],
  }),
  example({
    title: text("Without the write barrier", "没有写屏障会怎样"),
    guide: text(
      "Press Play. The program hides C behind A, which is already black, and C is lost. Switch the barrier back on before the cycle, and a dirty card saves it.",
      "点击“播放”。程序把 C 藏到已经变黑的 A 后面，C 就被误回收了。在回收开始前重新打开写屏障，脏卡就能救下它。",
    ),
    opensBreakIt: true,
    opensBeforeCycle: -1,
    lines: ["collector cms", ...CHAIN, "gc full", "", "disable write-barrier", ...HIDE_C],
  }),
  example({
    title: text("The read barrier", "读屏障"),
    guide: text(
      "Press Play. The program loads C while it is still in from-space, and the load itself copies it.",
      "点击“播放”。程序读取 C 时它还在 from-space，于是这次读取顺手完成了复制。",
    ),
    opensBeforeCycle: -1,
    lines: ["collector cc", ...CHAIN, "", ...HIDE_C],
  }),
  example({
    title: text("References and a finalizer", "引用与终结器"),
    guide: text(
      "Press Play. Weak is cleared at once, but Log and Buffer are kept for the finalizer. After it has run, a second cycle frees them, and only then is Ghost enqueued.",
      "点击“播放”。Weak 立即被清除，Log 和 Buffer 却要留给终结器。终结器执行完，第二轮才回收它们，Ghost 也到这时才入队。",
    ),
    opensBeforeCycle: 0,
    lines: [
      "collector cms",
      "",
      "new Log finalizable",
      "new Buffer",
      "Log.data = Buffer",
      "new Weak : WeakReference(Log)",
      "new Ghost : PhantomReference(Log)",
      "drop Log Buffer",
      "gc full",
      "expect cleared Weak",
      "expect live Log Buffer",
      "",
      "finalize",
      "gc full",
    ],
  }),
];

export const blank = example({
  title: text("Start from nothing", "从空白开始"),
  guide: text(
    "Click in the allocation space to add an object, or type new A B below.",
    "在分配空间里点击即可添加对象，也可以在下方输入 new A B。",
  ),
  lines: ["collector cms"],
});
