/** Builds the lessons into `course/` of the site, and serves them from Vite's own server. */

import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { normalizePath, type Plugin } from "vite";
import { theme } from "../../../pkg/src/views/theme.ts";
import { readCourses } from "./lessons.ts";
import { type Assets, indexPage, languagePage, lessonPage } from "./pages.ts";

const SCRIPT = "course/site/reader.ts";
const STYLES = "course/course.css";
const TYPES: Record<string, string> = { ".html": "html", ".css": "css", ".md": "markdown" };

/** Every file of the course, by its path from the site's root. */
function courseFiles(root: string, scripts: Omit<Assets, "styles">): Map<string, string> {
  const assets = { ...scripts, styles: STYLES };
  const courses = readCourses(join(root, "course"));
  const sheets = ["article.css", "navigation.css"].map((name) =>
    readFileSync(join(root, "course/site", name), "utf8"),
  );
  const files = new Map([
    [STYLES, [theme.cssText, ...sheets].join("\n")],
    ["course/index.html", languagePage(courses, assets)],
  ]);
  for (const course of courses) {
    const folder = `course/${course.language}`;
    files.set(`${folder}/index.html`, indexPage(course, assets));
    for (const lesson of course.lessons) {
      files.set(`${folder}/${lesson.name}.html`, lessonPage(course, lesson, assets));
      files.set(`${folder}/${lesson.name}.md`, lesson.markdown);
    }
  }
  return files;
}

export function course(): Plugin {
  let root = "";
  let script = "";
  return {
    name: "heapglass-course",
    configResolved(config) {
      root = config.root;
    },
    buildStart() {
      if (this.environment.mode !== "build") return;
      script = this.emitFile({ type: "chunk", id: join(root, SCRIPT), name: "course" });
    },
    generateBundle() {
      const scripts = { script: this.getFileName(script), element: "lib/heapglass.js" };
      for (const [fileName, source] of courseFiles(root, scripts)) {
        this.emitFile({ type: "asset", fileName, source });
      }
    },
    configureServer({ middlewares }) {
      const element = posix.join("@fs", normalizePath(root), "../pkg/src/index.ts");
      middlewares.use(({ url = "" }, response, next) => {
        if (!url.startsWith("/course/")) return next();
        const path = url.slice(1).replace(/\?.*/, "").replace(/\/$/, "/index.html");
        const file = courseFiles(root, { script: SCRIPT, element }).get(path);
        if (file === undefined) return next();
        response.setHeader("Content-Type", `text/${TYPES[posix.extname(path)]}; charset=utf-8`);
        response.end(file);
      });
    },
  };
}
