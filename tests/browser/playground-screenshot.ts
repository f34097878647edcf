import { fileURLToPath } from "node:url";
import { test } from "./playground-page";

test("takes the README's screenshot", async ({ playground, page }) => {
  await playground.press("Full");
  await playground.stepUntil(playground.node("App", "black"));
  await page.mouse.move(0, 0);
  await page.screenshot({
    path: fileURLToPath(new URL("../../docs/screenshot.png", import.meta.url)),
  });
});
