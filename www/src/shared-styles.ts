import { controls, theme } from "heapglass/playground";

// In a layer, so that the page's own rules win whatever their order.
const shared = document.createElement("style");
shared.textContent = `@layer views { ${theme.cssText} ${controls.cssText} }`;
document.head.append(shared);
