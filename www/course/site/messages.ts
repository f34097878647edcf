const en = {
  name: "English",
  course: "Course",
  playground: "Playground",
  site: "Site",
  lessons: "Lessons",
  sections: "On this page",
  position: (number: number, count: number) => `Lesson ${number} of ${count}`,
  appendix: "Appendix",
  start: "Start the first lesson",
  beyond: "After the course",
  yourApp: "Explain your own app's logcat and heap dump",
  benchmark: "Time the collectors in this browser",
  previous: "Previous",
  next: "Next",
  all: "All lessons",
  markdown: "Download this page as Markdown",
  licence: "Use it in your own teaching, under the MIT or Apache-2.0 licence.",
  noScript: "The scenarios need JavaScript to run.",
};

const zh: typeof en = {
  name: "中文",
  course: "课程",
  playground: "Playground",
  site: "站点导航",
  lessons: "课程目录",
  sections: "本页内容",
  position: (number, count) => `第 ${number} 课，共 ${count} 课`,
  appendix: "附录",
  start: "开始第一课",
  beyond: "学完之后",
  yourApp: "解读你自己应用的 logcat 和堆转储",
  benchmark: "在这个浏览器里给各个回收器测速",
  previous: "上一篇",
  next: "下一篇",
  all: "全部课程",
  markdown: "下载本页的 Markdown",
  licence: "欢迎用于你自己的教学，许可证为 MIT 或 Apache-2.0。",
  noScript: "运行场景需要启用 JavaScript。",
};

/** What the pages say around the lessons. */
export const messages = { en, "zh-CN": zh };
