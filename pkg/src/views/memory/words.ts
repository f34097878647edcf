import { text } from "../words.js";

export const words = {
  title: text("Memory", "内存"),
  objects: text("Objects", "对象"),
  regions: text("Regions", "Region"),
  modUnion: text("Mod-union", "Mod-union"),
  bound: text("bound", "已绑定"),
  noLiveBitmap: text("none in this space", "此空间没有存活位图"),
  rememberedSet: text("Rem. set", "记忆集"),
  finger: text("finger", "finger"),
  missing: text("missing page", "缺页"),
  free: text("free", "空闲"),
  freeRegion: text("free region", "空闲 Region"),
  remembered: text("remembered", "已记录"),
  region: {
    "to-space": text("to-space", "to-space"),
    "from-space": text("from-space", "from-space"),
    "unevac-from-space": text("unevacuated", "不疏散"),
  },
  tlab: (thread: string) => text(`TLAB of ${thread}`, `${thread} 的 TLAB`),
  liveBytes: (size: string) => text(`${size} live`, `存活 ${size}`),
  show: (space: string) => text(`Show or hide: ${space}`, `显示或隐藏：${space}`),
  scale: (cardSize: number) =>
    text(
      `Addresses rise to the right. One bit stands for 8 bytes, one card for ${cardSize}.`,
      `地址从左到右递增。位图的一位对应 8 字节，一张卡对应 ${cardSize} 字节。`,
    ),
  arithmetic: (label: string, address: string, offset: number, bit: number, card: string) =>
    text(
      `${label} is at ${address}, ${offset} bytes into its space: bit ${offset} ÷ 8 = ${bit}, card ${card}.`,
      `${label} 位于 ${address}，空间内偏移 ${offset} 字节：位号 ${offset} ÷ 8 = ${bit}，卡号 ${card}。`,
    ),
  help: {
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
      "Bound bitmaps are one and the same, so all that is live there counts as marked.",
      "绑定后，标记位图就是存活位图：其中存活的对象都视为已标记。",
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
