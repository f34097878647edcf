/** What a lesson gains on this site. Copied elsewhere, it works without. */

import { keepOffline } from "../../src/hosting.js";
import { loadPreferences } from "../../src/storage/preferences.js";

const { theme } = loadPreferences();
if (theme) {
  document.documentElement.style.colorScheme = theme;
  for (const glass of document.querySelectorAll("heap-glass")) glass.setAttribute("theme", theme);
}

// A checked prediction unfolds the explanation that follows it.
addEventListener("heap-predict", ({ target }) => {
  const next = target instanceof Element ? target.parentElement?.nextElementSibling : null;
  if (next instanceof HTMLDetailsElement) next.open = true;
});

void keepOffline();
