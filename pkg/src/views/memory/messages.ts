import { text } from "../../text.js";

export const messages = {
  title: text("Memory", "内存"),
  objects: text("Objects", "对象"),
  regions: text("Regions", "Region"),
  modUnion: text("Mod-union", "Mod-union"),
  bound: text("bound: live = mark", "已绑定：存活即标记"),
  noLiveBitmap: text("none in this space", "此空间没有存活位图"),
  rememberedSet: text("Rem. set", "记忆集"),
  finger: text("finger", "finger"),
  missing: text("missing", "缺页"),
  free: text("free", "空闲"),
  freeRegion: text("free region", "空闲 Region"),
  remembered: text("remembered", "已记录"),
  region: {
    "to-space": text("to-space", "to-space"),
    "from-space": text("from-space", "from-space"),
    "unevac-from-space": text("unevac", "不疏散"),
  },
  tlab: (thread: string) => text(`TLAB of ${thread}`, `${thread} 的 TLAB`),
  liveShare: (percent: number) => text(`${percent}% live`, `存活 ${percent}%`),
  countedShare: (percent: number) => text(`${percent}% so far`, `已统计 ${percent}%`),
  liveBytes: (size: string) => text(`${size} live`, `存活 ${size}`),
  noTlab: text("no thread has one", "暂无线程持有"),
  newRegion: text("new", "新分配"),
  show: (space: string) => text(`Show or hide: ${space}`, `显示或隐藏：${space}`),
  scale: (cardSize: number) =>
    text(
      `Addresses rise to the right. One bit stands for 8 bytes, one card for ${cardSize}.`,
      `地址从左到右递增。位图的一位对应 8 字节，一张卡对应 ${cardSize} 字节。`,
    ),
  omitted: (count: number) =>
    text(
      `${count} more objects are not drawn here. The whole heap's map has them all.`,
      `还有 ${count} 个对象没有画在这里，“整个堆”视图包含全部对象。`,
    ),
  arithmetic: {
    word: text("bitmap word", "位图的字"),
    bit: text("bit", "位"),
    card: text("card", "卡"),
  },
  zoom: {
    title: text("Zoom", "缩放"),
    heap: text("Whole heap", "整个堆"),
    bits: text("Bits and cards", "位图与卡表"),
    words: text("One object", "单个对象"),
  },
  runs: text("Runs", "Run"),
  runHeader: text("run header", "run 头部"),
  run: (size: string, used: number, slots: number) =>
    text(`${size} slots, ${used} of ${slots} used`, `${size} 的槽，已用 ${used}/${slots}`),
  threadLocal: text("thread-local", "线程私有"),
  pages: text("Pages", "页"),
  page: (index: number) => text(`page ${index}`, `第 ${index} 页`),
  tlabs: text("TLABs", "TLAB"),
  help: {
    regions: text(
      "A region is evacuated or kept whole. Its live share, the bar, decides which.",
      "Region 要么整个疏散，要么整个保留，取决于存活比例（下方的横条）。",
    ),
    runs: text(
      "RosAlloc cuts each run of pages into slots of one size, its bracket.",
      "RosAlloc 把每个 run（连续的几页）切成同样大小的槽，这个大小称为 bracket。",
    ),
    pages: text("Compaction fills the space one page at a time.", "整理时逐页填充这个空间。"),
    tlabs: text(
      "A thread allocates in its own buffer by moving a pointer, the ▸, with no lock.",
      "线程在自己的缓冲区里分配，只需移动指针（▸），不用加锁。",
    ),
    finger: (address: string) =>
      text(
        `The finger is at ${address}. The walk has yet to scan the marked objects from there on.`,
        `finger 位于 ${address}，从这里往后的已标记对象还等着遍历来扫描。`,
      ),
    fingerPastEnd: text(
      "The finger is past the end, so whatever is marked now goes on the mark stack.",
      "finger 已越过末尾，此后标记的对象都要压入标记栈。",
    ),
    missing: text(
      "A missing page is not compacted yet. It reads as zeros, but its objects have their new addresses.",
      "缺页是尚未整理的页：内容全是 0，但其中的对象已经有了新地址。",
    ),
    rememberedSet: text(
      "The remembered set: cards of the old generation that may refer to young objects.",
      "记忆集：老年代中可能引用年轻对象的卡。",
    ),
    bound: text(
      "Bound bitmaps, framed in green, are one and the same: all that is live there counts as marked.",
      "绑定后（绿框），标记位图就是存活位图：其中存活的对象都视为已标记。",
    ),
    live: text(
      "Set for each object that the heap knew of at the last collection.",
      "上一次回收时堆中已有的对象，其对应位为 1。",
    ),
    mark: text(
      "Set as the collector reaches an object. Live but not marked is garbage.",
      "回收器发现一个对象就把对应位置 1。存活位为 1 而标记位为 0 的就是垃圾。",
    ),
    cards: text(
      "Storing a reference dirties the card where the holder starts.",
      "写入引用时，持有者起始地址所在的卡会被标脏。",
    ),
    modUnion: text(
      "Remembers references out of an immune space after its cards are clean again.",
      "在卡恢复干净之后，仍记着从免疫空间指向外部的引用。",
    ),
  },
};
