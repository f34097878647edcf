/** Frames a second in Live with a million live objects. The target is 30. It measures, and asserts no time. */

import { expect, test } from "../browser/playground-page";

const SECONDS = 8;

/** Counts the browser's frames, and those of them that show a newer sample of the heap. */
function measure(chart, seconds: number) {
  return new Promise<{ frames: number; fresh: number; longestMs: number }>((resolve) => {
    const result = { frames: 0, fresh: 0, longestMs: 0 };
    const started = performance.now();
    let [before, shown] = [started, chart.readings];
    requestAnimationFrame(function frame(now) {
      result.frames++;
      result.fresh += Number(chart.readings !== shown);
      result.longestMs = Math.max(result.longestMs, now - before);
      [before, shown] = [now, chart.readings];
      if (now - started < seconds * 1000) requestAnimationFrame(frame);
      else resolve(result);
    });
  });
}

for (const collector of ["cms", "gencc", "cmc"]) {
  test(`Live with a million objects under ${collector}`, async ({ playground, page }) => {
    await playground.chooseCollector(collector);
    await playground.button("Live").click();
    await playground.button("Try a million objects").click();
    const count = page.locator(".live-count b");
    await expect(count).toHaveText("1,048,320", { timeout: 60_000 });
    await expect(page.locator("hg-pauses tbody tr").first()).toBeVisible({ timeout: 60_000 });

    const chart = page.locator("hg-heap-chart");
    const { frames, fresh, longestMs } = await chart.evaluate(measure, SECONDS);
    const rate = (total: number) => (total / SECONDS).toFixed(1);
    console.log(
      `${collector}, ${await count.innerText()} objects: ${rate(frames)} frames a second, ` +
        `${rate(fresh)} with a new sample; longest frame ${longestMs.toFixed(0)} ms`,
    );
  });
}
