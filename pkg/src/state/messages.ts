import { text } from "../text.js";

/** The words for running, editing and stepping through a scenario, on any page. */
export const messages = {
  loading: text("Starting the heap…", "正在启动堆…"),
  failed: (reason: string) =>
    text(
      `The engine stopped (${reason}). Your text is intact, and runs again with your next change.`,
      `引擎已停止（${reason}）。场景文本完好，下次修改时会重新运行。`,
    ),
  restarted: (reason: string) =>
    text(
      `The engine stopped (${reason}) and was restarted. Your text is intact.`,
      `引擎意外停止（${reason}），已自动重启。场景文本完好。`,
    ),
  notDone: (reason: string) =>
    text(`That change was not made (${reason}).`, `这次修改没有生效（${reason}）。`),
  overtaken: text(
    "The text changed in the meantime, so that change was not made.",
    "场景文本刚刚有改动，所以这次修改没有生效。",
  ),
  forkedAlready: text("The zygote has forked already.", "Zygote 已经 fork 过了。"),
  followsUnseenCycle: (statement: string) =>
    text(
      `Added \`${statement}\` at the end. The cycle that the scenario already has comes first.`,
      `已在末尾添加 \`${statement}\`。场景里原有的那轮回收会先执行。`,
    ),
  running: text("The scenario is still running…", "场景仍在运行…"),
  stop: text("Stop", "停止"),
  stopped: text(
    "Stopped. Your text is intact, and runs again with your next change.",
    "已停止。场景文本完好，下次修改时会重新运行。",
  ),
  runAgain: text("Run again", "重新运行"),
  scenario: text("Scenario", "场景"),
  completions: text("Completions", "补全"),
  undo: text("Undo", "撤销"),
  redo: text("Redo", "重做"),
  dismiss: text("Dismiss", "关闭提示"),
  line: (line: number, message: string) =>
    text(`Line ${line}: ${message}`, `第 ${line} 行：${message}`),
  fixFirst: (line: number) =>
    text(
      `The scenario stops at line ${line}. Mend that line first.`,
      `场景停在了第 ${line} 行，请先修改这一行。`,
    ),
  transport: text("Move through time", "播放控制"),
  start: text("To the start", "回到开头"),
  back: text("Step back", "上一步"),
  play: text("Play", "播放"),
  pause: text("Pause", "暂停"),
  forward: text("Step forward", "下一步"),
  nextPhase: text("Next phase", "下一阶段"),
  finish: text("Finish", "跳到结尾"),
  speed: text("Speed", "播放速度"),
};
