import { transform } from "lightningcss";
import { type Plugin, parseSync, Visitor } from "vite";

/** Minifies Lit's css`…` templates, which a JavaScript minifier must leave as they are. */
export const compactStyles: Plugin = {
  name: "heapglass-compact-styles",
  apply: "build",
  transform: {
    filter: { id: /\/pkg\/src\/.*\.ts$/, code: "css`" },
    handler(code, filename) {
      let [compact, copied] = ["", 0];
      new Visitor({
        TaggedTemplateExpression({ tag, quasi }) {
          const sheet = quasi.expressions.length === 0 && quasi.quasis[0]?.value.cooked;
          if (tag.type !== "Identifier" || tag.name !== "css" || !sheet) return;
          const minified = transform({ filename, code: Buffer.from(sheet), minify: true }).code;
          const escaped = minified.toString().replace(/[\\`$]/g, "\\$&");
          compact += `${code.slice(copied, quasi.start)}\`${escaped}\``;
          copied = quasi.end;
        },
      }).visit(parseSync(filename, code).program);
      return { code: compact + code.slice(copied), map: null };
    },
  },
};
