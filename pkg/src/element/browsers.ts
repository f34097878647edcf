/** docs/browsers.md has the features that set these versions. */
export const TOO_OLD = {
  en: "This browser is too old for Heapglass, which needs Chrome or Edge 123, Firefox 125, Safari 17.5, or later.",
  zh: "当前浏览器版本过旧。Heapglass 需要 Chrome 或 Edge 123、Firefox 125、Safari 17.5 或更新的版本。",
};
