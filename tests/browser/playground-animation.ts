import { writeFile } from "node:fs/promises";
import gifenc from "gifenc";
import { PNG } from "pngjs";
import { expect, test } from "./playground-page";

const { GIFEncoder, applyPalette, quantize } = gifenc;
const UNCHANGED = 255;
const LEAVE_IN_PLACE = 1;

interface Shot {
  image: PNG;
  delay: number;
}

/** One palette for all, and each frame holds only the pixels that changed: that keeps it small. */
function gifOf(shots: Shot[]): Uint8Array {
  const samples = shots.filter((_, index) => index % 4 === 0).map(({ image }) => image.data);
  const colours = quantize(new Uint8Array(Buffer.concat(samples)), UNCHANGED);
  const palette = Array.from({ length: 256 }, (_, index) => colours[index] ?? [0, 0, 0]);
  const gif = GIFEncoder();
  let before: Buffer | undefined;
  for (const { image, delay } of shots) {
    const isSame = (at: number) => before?.readUInt32LE(at * 4) === image.data.readUInt32LE(at * 4);
    const pixels = applyPalette(new Uint8Array(image.data), colours);
    const changes = pixels.map((colour, at) => (isSame(at) ? UNCHANGED : colour));
    gif.writeFrame(changes, image.width, image.height, {
      palette: before ? undefined : palette,
      delay,
      transparent: true,
      transparentIndex: UNCHANGED,
      dispose: LEAVE_IN_PLACE,
    });
    before = image.data;
  }
  gif.finish();
  return gif.bytes();
}

test("records the README's animation", async ({ playground, page }) => {
  test.slow();
  const shots: Shot[] = [];
  const shoot = async (delay: number) => {
    shots.push({ image: PNG.sync.read(await page.screenshot()), delay });
  };
  const looks = () => Promise.all(["grey", "black", "freed"].map((it) => playground.labels(it)));

  await shoot(2000);
  await playground.press("Full");
  const { step: first, steps } = await playground.position();
  for (let step = first; step < steps; step++) {
    const before = JSON.stringify(await looks());
    await playground.press("Step forward");
    // It lingers where the graph changes.
    const delay = JSON.stringify(await looks()) === before ? 300 : 1100;
    await shoot(step + 1 === steps ? 3000 : delay);
  }
  const gif = gifOf(shots);
  expect(gif.length).toBeLessThan(1_000_000);
  await writeFile(new URL("../../docs/playground.gif", import.meta.url), gif);
});
