import type { Plugin } from "vite";

/** Takes comments and layout out of Lit's css`…` templates, which a minifier must leave as they are. */
export const compactStyles: Plugin = {
  name: "heapglass-compact-styles",
  apply: "build",
  transform: {
    filter: { id: /\/pkg\/src\/.*\.ts$/ },
    handler: (code) => ({
      code: code.replace(/\bcss`[^`$]*`/g, (template) =>
        template
          .replace(/\/\*.*?\*\//gs, "")
          .replace(/\s*\n\s*/g, " ")
          .replace(/([{};]) /g, "$1")
          .replace(/ \{|(?<=[{;][\w-]+:) /g, (found) => found.trim()),
      ),
      map: null,
    }),
  },
};
