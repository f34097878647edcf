/**
 * The site's headers in the form that each host reads. Every file gets all of them, so no rule
 * depends on the site's folder, or on a host that serves `embed.html` as `embed`.
 */

import headers from "../../pkg/bin/headers.json" with { type: "json" };

const entries = Object.entries(headers);
const lines = (format: (name: string, value: string) => string) =>
  entries.map(([name, value]) => `${format(name, value)}\n`).join("");

const vercelRule = { source: "/(.*)", headers: entries.map(([key, value]) => ({ key, value })) };

export const HEADER_FILES = {
  _headers: `# Netlify and Cloudflare Pages read this file at the top of the published folder only.
# If Heapglass lies in a subfolder, move the file up and change /* to /that-folder/*.
/*
${lines((name, value) => `  ${name}: ${value}`)}`,

  "vercel.json": `${JSON.stringify({ trailingSlash: true, headers: [vercelRule] }, null, 2)}\n`,

  ".htaccess": `# Apache: needs mod_headers, and "AllowOverride FileInfo" for this folder.
<IfModule mod_headers.c>
${lines((name, value) => `  Header always set ${name} "${value}"`)}</IfModule>
<IfModule mod_mime.c>
  AddType application/wasm .wasm
</IfModule>
`,

  "nginx.conf": `# nginx: include this file in the location block that serves Heapglass.
${lines((name, value) => `add_header ${name} "${value}" always;`)}`,

  // GitHub Pages takes no headers, and without this file it runs Jekyll, which drops some names.
  ".nojekyll": "",
};
