import { controls, theme } from "heapglass/playground";
import "./styles/shell.css";
import "./styles/editor.css";
import "./styles/step-mode.css";
import "./styles/tools.css";
import "./styles/keeping.css";
import "./styles/live-mode.css";
import "./styles/compare-mode.css";
import "./playground-app.js";

// In a layer, so that the page's own rules win whatever their order.
const shared = document.createElement("style");
shared.textContent = `@layer views { ${theme.cssText} ${controls.cssText} }`;
document.head.append(shared);
