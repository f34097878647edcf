/** The HTML around the lessons. Every address is relative, so the site works under any path. */

import { type Course, escapeHtml, LANGUAGES, type Lesson } from "./lessons.ts";
import { messages } from "./messages.ts";

/** Paths from the site's root. */
export interface Assets {
  styles: string;
  script: string;
  element: string;
}

const href = ({ name }: Lesson) => `${encodeURIComponent(name)}.html`;

function head(title: string, root: string, { styles }: Assets): string {
  return `<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${escapeHtml(title)} · Heapglass</title>
<link rel="icon" href="${root}icon.svg">
<link rel="stylesheet" href="${root}${styles}">`;
}

function page({ language, index }: Course, lesson: Lesson, assets: Assets, main: string): string {
  const say = messages[language];
  const translations = LANGUAGES.filter((other) => other !== language).map(
    (other) =>
      `<a href="../${other}/${href(lesson)}" lang="${other}" hreflang="${other}">${messages[other].name}</a>`,
  );
  const element = `<script type="module" src="../../${assets.element}"></script>`;
  return `<!doctype html>
<html lang="${language}">
<head>
${head(lesson.title, "../../", assets)}
<meta name="description" content="${escapeHtml(lesson.question)}">
<script type="module" blocking="render" src="../../${assets.script}"></script>
${lesson.html.includes("<heap-glass") ? element : ""}
</head>
<body>
<header>
<a class="brand" href="${href(index)}"><img src="../../icon.svg" alt="" width="26" height="26">
<b>Heapglass</b> <span>${say.course}</span></a>
<nav aria-label="${say.site}"><a href="../../">${say.playground}</a>${translations.join("")}</nav>
</header>
${main}
</body>
</html>
`;
}

export function indexPage(course: Course, assets: Assets): string {
  const { index, lessons, language } = course;
  const say = messages[language];
  const entries = lessons.map(
    (lesson) => `<li><a href="${href(lesson)}"><span class="number">${lesson.number ?? "+"}</span>
<b>${escapeHtml(lesson.title)}</b> <span class="question">${escapeHtml(lesson.question)}</span></a></li>`,
  );
  const main = `<main>
<h1>${escapeHtml(index.title)}</h1>
${index.html}
<p><a class="start" href="${href(lessons[0] ?? index)}">${say.start}</a></p>
<nav class="lessons" aria-label="${say.lessons}"><ol>${entries.join("\n")}</ol></nav>
<h2>${say.beyond}</h2>
<ul>
<li><a href="../../app.html">${say.yourApp}</a></li>
<li><a href="../../bench.html">${say.benchmark}</a></li>
</ul>
</main>`;
  return page(course, index, assets, main);
}

export function lessonPage(course: Course, lesson: Lesson, assets: Assets): string {
  const { index, lessons, language } = course;
  const say = messages[language];
  const count = lessons.filter(({ number }) => number).length;
  const neighbour = (rel: string, label: string, offset: number) => {
    const other = lessons[lessons.indexOf(lesson) + offset];
    const title = other ? escapeHtml(other.title) : say.all;
    return `<a rel="${rel}" href="${href(other ?? index)}"><span>${label}</span> <b>${title}</b></a>`;
  };
  const links = lesson.sections.map(({ id, title }) => `<a href="#${id}">${escapeHtml(title)}</a>`);
  const sections = `<nav class="sections" aria-label="${say.sections}">${links.join("")}</nav>`;
  // A lesson's two sections need no list.
  const body = links.length > 2 ? lesson.html.replace("<h2", (h2) => sections + h2) : lesson.html;
  const main = `<main>
<p class="place">${lesson.number ? say.position(lesson.number, count) : say.appendix}</p>
<h1>${escapeHtml(lesson.title)}</h1>
${body}
<noscript><p>${say.noScript}</p></noscript>
</main>
<footer>
<nav class="neighbours" aria-label="${say.lessons}">
${neighbour("prev", say.previous, -1)}${neighbour("next", say.next, 1)}
</nav>
<p><a href="${encodeURIComponent(lesson.name)}.md" download>${say.markdown}</a><br>${say.licence}</p>
</footer>`;
  return page(course, lesson, assets, main);
}

/** For whoever cuts the address back to `course/`. */
export function languagePage(courses: Course[], assets: Assets): string {
  const entries = courses.map(
    ({ language, index }) => `<li lang="${language}"><a href="${language}/${href(index)}">
<span class="number" aria-hidden="true">→</span><b>${escapeHtml(index.title)}</b>
<span class="question">${escapeHtml(index.question)}</span></a></li>`,
  );
  return `<!doctype html>
<html lang="en">
<head>
${head(messages.en.course, "../", assets)}
</head>
<body>
<main><h1>Heapglass</h1><nav class="lessons"><ol>${entries.join("\n")}</ol></nav></main>
</body>
</html>
`;
}
