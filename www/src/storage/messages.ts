import { text } from "heapglass/playground";

export const messages = {
  file: text("File", "文件"),
  open: text("Open a .heap file…", "打开 .heap 文件…"),
  save: text("Save as a .heap file", "保存为 .heap 文件"),
  exports: text("Export", "导出"),
  picture: {
    graph: (format: string) => text(`Graph as ${format}`, `对象图（${format}）`),
    memory: (format: string) => text(`Memory as ${format}`, `内存视图（${format}）`),
  },
  trace: text("Timeline as a Perfetto trace", "时间线（Perfetto trace）"),
  exportsInStep: text("Exports are made in Step mode.", "请在单步模式下导出。"),
  notExported: (reason: string) =>
    text(`The export failed (${reason}).`, `导出失败（${reason}）。`),
  drop: text("Drop a .heap file to open it", "松开即可打开 .heap 文件"),
  oneFile: text("Drop one file at a time.", "一次只能打开一个文件。"),
  tooLarge: (name: string) =>
    text(
      `${name} is over 32 MiB, the most that a scenario may be.`,
      `${name} 超过了场景的大小上限 32 MiB。`,
    ),
  notText: (name: string) =>
    text(
      `${name} is not text in UTF-8, UTF-16 or GBK. Save it as UTF-8.`,
      `${name} 不是 UTF-8、UTF-16 或 GBK 编码的文本。请另存为 UTF-8。`,
    ),
  unreadable: (name: string) =>
    text(
      `Cannot read ${name}. It may be a folder, or have been moved.`,
      `无法读取 ${name}。它可能是文件夹，或者已被移走。`,
    ),

  share: text("Share", "分享"),
  shareTitle: text("Share this moment", "分享这一刻"),
  shareHelp: text(
    "The link itself holds the scenario, the mode and the step. Nothing is uploaded.",
    "场景、模式和当前步骤都保存在链接里，不会上传任何内容。",
  ),
  link: text("Link", "链接"),
  copy: text("Copy", "复制"),
  embed: text("Embed it in your page", "嵌入你的网页"),
  snippet: {
    element: text("As an element, which fits its content", "作为元素：高度随内容自动调整"),
    iframe: text(
      "As an iframe, for sites that allow no scripts",
      "作为 iframe：适用于不允许脚本的网站",
    ),
  },
  copySnippet: {
    element: text("Copy the element", "复制元素代码"),
    iframe: text("Copy the iframe", "复制 iframe 代码"),
  },
  copied: text("Copied.", "已复制。"),
  copyByHand: text(
    "The browser did not allow copying. The text is selected: copy it yourself.",
    "浏览器不允许自动复制。文本已选中，请手动复制。",
  ),
  close: text("Close", "关闭"),

  myScenarios: text("My scenarios", "我的场景"),
  openList: text("My scenarios…", "我的场景…"),
  listHelp: text(
    "Whatever you edit or open from a file is kept here, in this browser only. Clearing the browser's site data removes it, so save what matters as a file.",
    "你编辑过的场景和打开过的文件都保存在这里，且只保存在当前浏览器中。清除网站数据会把它们一并删除，重要的内容请另存为文件。",
  ),
  noScenarios: text(
    "Nothing yet. Change an example, and it appears here.",
    "还没有场景。修改任意一个示例，它就会出现在这里。",
  ),
  untitled: text("Empty scenario", "空场景"),
  name: text("Name", "名称"),
  onShow: text("open now", "当前打开"),
  stored: text("Saved", "已保存"),
  notStored: text("Not saved", "未保存"),
  entryActions: {
    rename: text("Rename", "重命名"),
    download: text("Save as a file", "保存为文件"),
    delete: text("Delete", "删除"),
  },
  deleted: (name: string) => text(`Deleted “${name}”.`, `已删除“${name}”。`),
  restore: text("Bring it back", "恢复"),
  keptAsCopy: text(
    "Another tab has changed this scenario too. My scenarios now has both versions.",
    "另一个标签页也修改了这个场景。两个版本都已保存在“我的场景”里。",
  ),
  storageFull: text(
    "Your work could not be saved, because the browser's storage is full. Save it as a file, or delete some of My scenarios.",
    "浏览器的存储空间已满，你的修改没能保存。请另存为文件，或在“我的场景”里删除一些内容。",
  ),
  storageFailed: (cause: string) =>
    text(
      `Your work could not be saved in this browser (${cause}). Save it as a file before you close this tab.`,
      `你的修改没能保存到浏览器中（${cause}）。关闭标签页之前，请先另存为文件。`,
    ),
};
