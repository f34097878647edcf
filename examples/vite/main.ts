// Importing the package defines <heap-glass>.
import "heapglass";

const glass = document.querySelector("heap-glass");
const output = document.querySelector("output");

glass?.addEventListener("heap-step", async ({ detail }) => {
  const { cycles } = await glass.state();
  const freed = cycles.flatMap((cycle) => cycle.freed);
  if (output) output.value = `Step ${detail.step}. Freed: ${freed.join(" ") || "nothing"}.`;
});
