import { editorStyles } from "heapglass/editor";
import { controls, liveStyles, noticeStyles, theme } from "heapglass/playground";
import "./styles/shell.css";
import "./styles/step-mode.css";
import "./styles/tools.css";
import "./styles/storage.css";
import "./styles/compare-mode.css";
import "./playground-app.js";

// First, and the general rules in a layer, so that the page's own win.
const shared = document.createElement("style");
shared.textContent = `@layer views { ${theme.cssText} ${controls.cssText} } ${editorStyles} ${liveStyles} ${noticeStyles}`;
document.head.prepend(shared);
