import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";
import type { Outline, Text } from "../engine/types.js";
import type { Language } from "../views/view.js";
import { text } from "../views/words.js";
import { followersOf } from "./followers.js";

const STATEMENTS: Record<string, Text> = {
  new: text("allocate objects", "分配对象"),
  let: text("load into a local", "读入局部变量"),
  drop: text("remove locals and roots", "移除局部变量或根"),
  root: text("add a root of some kind", "添加某种类型的根"),
  class: text("declare a class", "声明类"),
  load: text("define a class in a class loader", "用类加载器加载类"),
  int: text("put an integer in a local", "把整数存入局部变量"),
  hash: text("take an identity hash", "获取对象的 identity hash"),
  lock: text("enter an object's monitor", "给对象加锁"),
  unlock: text("leave an object's monitor", "释放对象的锁"),
  finalize: text("run the waiting finalizers", "执行等待中的终结器"),
  intern: text("intern a string", "把字符串放入常量池"),
  "register-native": text("own some native memory", "登记 native 内存"),
  "free-native": text("give native memory back", "归还 native 内存"),
  workload: text("act like an app", "模拟一个应用"),
  "large-heap": text("lift the growth limit", "解除堆的增长上限"),
  track: text("record allocations", "记录分配"),
  repeat: text("loop", "循环"),
  thread: text("go on in another thread", "切换到另一个线程"),
  park: text("the thread waits", "让线程等待"),
  native: text("the thread enters native code", "让线程进入 native 代码"),
  unpark: text("the thread runs again", "让线程恢复运行"),
  fork: text("fork the zygote", "Zygote fork"),
  gc: text("collect", "执行回收"),
  step: text("advance the running cycle", "推进正在进行的回收"),
  schedule: text("fix the timing of a race", "固定竞争的调度"),
  compact: text("compact into the backup space", "同构空间压缩"),
  switch: text("change collector in a running heap", "在运行中切换回收器"),
  background: text("the app leaves the screen", "应用进入后台"),
  foreground: text("the app comes back", "应用回到前台"),
  sleep: text("let modelled time pass", "让模拟时间流逝"),
  disable: text("break the collector", "关闭某个机制"),
  enable: text("mend the collector", "恢复某个机制"),
  expect: text("check the heap", "检查堆的状态"),
  collector: text("choose the collector", "选择回收器"),
  android: text("choose the version", "选择 Android 版本"),
  scale: text("toy or device sizes", "教学尺寸或真机尺寸"),
  barrier: text("choose the read barrier of cc", "选择 cc 的读屏障"),
  flags: text("runtime flags", "运行时参数"),
};

const BEFORE_COLLECTOR = /^\s*(collector|switch)\s+$/i;
const FLAGS_LINE = /^\s*(flags\s|-)/i;
const WORD = /[\p{L}_][\p{L}\p{N}_-]*/u;

/** What has been typed of the last statement in `text`. */
const statementAtEndOf = (text: string) =>
  text.slice(Math.max(...[";", "{", "}"].map((end) => text.lastIndexOf(end))) + 1);

// No word is reserved, so only its place in the line makes a word a keyword.
const scenario = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  startState: () => ({ isInComment: false }),
  token(stream, state) {
    if (stream.eatSpace()) return null;
    state.isInComment ||= stream.match("/*") === true;
    if (state.isInComment) {
      state.isInComment = !stream.match(/.*?\*\//);
      if (state.isInComment) stream.skipToEnd();
      return "comment";
    }
    if (stream.match(/(#|\/\/).*/)) return "comment";
    const before = statementAtEndOf(stream.string.slice(0, stream.pos));
    if ((FLAGS_LINE.test(before) || !before.trim()) && stream.match(/-[^\s#;]*/)) return "atom";
    if (stream.match(/\d[\d.]*(m?s\b)?/)) return "number";
    if (!stream.match(WORD)) {
      stream.next();
      return null;
    }
    const word = stream.current();
    if (before.endsWith(".")) return "propertyName";
    if (!before.trim()) return stream.match(/\s*[.[=]/, false) ? null : "keyword";
    if (word === "new" && /[=(]\s*$/.test(before)) return "keyword";
    // After bare names this is not offered, since Enter would turn a short name into it.
    if (word === "finalizable" && /^\s*new\s+\S/i.test(before)) return "atom";
    const isOption = followersOf(before)?.words.includes(word) || BEFORE_COLLECTOR.test(before);
    return isOption || word === "null" ? "atom" : null;
  },
});

export const scenarioLanguage = [
  scenario,
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.comment, class: "token-comment" },
      { tag: tags.keyword, class: "token-keyword" },
      { tag: tags.propertyName, class: "token-field" },
      { tag: [tags.atom, tags.number], class: "token-option" },
    ]),
  ),
];

/** What the engine has said of the scenario, for completing its words. */
export interface Vocabulary {
  language: Language;
  outline: Outline | undefined;
  fields: string[];
}

export function complete(
  context: CompletionContext,
  vocabulary: Vocabulary,
): CompletionResult | null {
  const { language, outline, fields } = vocabulary;
  const isFlag = FLAGS_LINE.test(context.state.doc.lineAt(context.pos).text);
  const word = context.matchBefore(isFlag ? /\S*/ : /[\p{L}\p{N}_-]*/u);
  if (!word) return null;
  const lineSoFar = context.state.sliceDoc(context.state.doc.lineAt(word.from).from, word.from);
  if (/#|\/[/*]/.test(lineSoFar)) return null;
  const before = statementAtEndOf(lineSoFar);
  const plain = (labels: string[]) => labels.map((label) => ({ label }));
  const choices = () => {
    if (before.endsWith(".")) return plain(fields);
    if (BEFORE_COLLECTOR.test(before)) {
      return outline?.collectors.map(({ name, title }) => ({
        label: name,
        detail: title[language],
      }));
    }
    if (/^\s*android\s+$/i.test(before)) {
      return plain(
        outline?.collectors.find(({ name }) => name === outline.collector)?.versions ?? [],
      );
    }
    const followers = followersOf(before);
    if (!followers || (followers.optional && !word.text && !context.explicit)) return undefined;
    return plain([...followers.words, ...(followers.orName ? (outline?.names ?? []) : [])]);
  };
  const fixed = choices();
  if (!fixed && !context.explicit && (!word.text || /^\s*(new|class)\s/i.test(before))) return null;
  const statements = Object.entries(before.trim() ? {} : STATEMENTS).map(([label, detail]) => ({
    label,
    detail: detail[language],
  }));
  const options = fixed ?? [...statements, ...plain(outline?.names ?? [])];
  // After a whole word, Enter must start a new line and not pick a longer word.
  return options.some(({ label }) => label === word.text) ? null : { from: word.from, options };
}
