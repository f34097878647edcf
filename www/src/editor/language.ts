import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";
import { type Language, type Outline, type Text, text } from "heapglass/playground";

const STATEMENTS: Record<string, Text> = {
  new: text("allocate objects", "分配对象"),
  let: text("load into a local", "读入局部变量"),
  drop: text("remove locals and roots", "移除局部变量或根"),
  root: text("add a root of some kind", "添加某种类型的根"),
  class: text("declare a class", "声明类"),
  repeat: text("loop", "循环"),
  thread: text("go on in another thread", "切换到另一个线程"),
  park: text("the thread waits", "让线程等待"),
  native: text("the thread enters native code", "让线程进入 native 代码"),
  unpark: text("the thread runs again", "让线程恢复运行"),
  fork: text("fork the zygote", "Zygote fork"),
  gc: text("collect", "执行回收"),
  step: text("advance the running cycle", "推进正在进行的回收"),
  disable: text("break the collector", "关闭某个机制"),
  enable: text("mend the collector", "恢复某个机制"),
  expect: text("check the heap", "检查堆的状态"),
  collector: text("choose the collector", "选择回收器"),
  android: text("choose the version", "选择 Android 版本"),
  scale: text("toy or device sizes", "教学尺寸或真机尺寸"),
  flags: text("runtime flags", "运行时参数"),
};

const CYCLES = "sticky partial full";

/** The words that may come next, by what the line holds so far. Otherwise a name does. */
const FOLLOWERS: [RegExp, string][] = [
  [/^gc $/i, `${CYCLES} start finish race`],
  [/^gc (start|race) $/i, CYCLES],
  [/^step $/i, "to until"],
  [/^step until $/i, "scanned"],
  [/^scale $/i, "toy device"],
  [/^root $/i, "static jni-global jni-local monitor"],
  [/^(dis|en)able $/i, "write-barrier read-barrier remark mod-union"],
  [/^expect $/i, "live freed moved unmoved space card scanned lost oom"],
  [/^expect card \S+ $/i, "clean dirty aged"],
  [/^expect space \S+ $/i, "image zygote allocation non-moving large-object"],
  [/^new .* in $/i, "image non-moving"],
  [/^new .*: ?$/i, "Node Object String byte int"],
];

function followersOf(before: string): string[] | undefined {
  const line = before.trimStart().replace(/\s+/g, " ");
  return FOLLOWERS.find(([pattern]) => pattern.test(line))?.[1].split(" ");
}

const WORD = /[\p{L}_][\p{L}\p{N}_-]*/u;

// No word is reserved, so only its place in the line makes a word a keyword.
const scenario = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  token(stream) {
    if (stream.eatSpace()) return null;
    if (stream.match(/#.*/)) return "comment";
    if (stream.match(/\d[\d.]*/)) return "number";
    const before = stream.string.slice(0, stream.pos);
    if (!stream.match(WORD)) {
      stream.next();
      return null;
    }
    const word = stream.current();
    if (before.endsWith(".")) return "propertyName";
    if (!before.trim()) return stream.match(/\s*[.[]/, false) ? null : "keyword";
    const isOption = followersOf(before)?.includes(word) || /^\s*collector\s+$/i.test(before);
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
  const word = context.matchBefore(/[\p{L}\p{N}_-]*/u);
  if (!word) return null;
  const before = context.state.sliceDoc(context.state.doc.lineAt(word.from).from, word.from);
  if (before.includes("#")) return null;
  const plain = (labels: string[]) => labels.map((label) => ({ label }));
  const choices = () => {
    if (before.endsWith(".")) return plain(fields);
    if (/^\s*collector\s+$/i.test(before)) {
      return outline?.collectors.map(({ name, title }) => ({
        label: name,
        detail: title[language],
      }));
    }
    return followersOf(before)?.map((label) => ({ label }));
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
