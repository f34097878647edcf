import { controls, theme } from "heapglass/playground";
import { keepOffline } from "../hosting.js";
import "../styles/shell.css";
import "./your-app.css";
import "./your-app.js";

// In a layer, so that the page's own rules win whatever their order.
const shared = document.createElement("style");
shared.textContent = `@layer views { ${theme.cssText} ${controls.cssText} }`;
document.head.append(shared);

void keepOffline();
