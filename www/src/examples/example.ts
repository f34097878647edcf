import { type Text, text } from "heapglass/playground";

export interface Example {
  title: Text;
  /** What to do, and what to watch for. */
  guide: Text;
  source: Text;
  /** An index into the cycles, negative from the end. Without it the example opens at its end. */
  opensBeforeCycle?: number;
  /** Its guide speaks of the switches, so they come into view with it. */
  opensBreakIt?: true;
}

/** A statement, or a comment in both languages. */
type Line = string | Text;

export function example({ lines, ...rest }: Omit<Example, "source"> & { lines: Line[] }): Example {
  const inLanguage = (language: keyof Text) =>
    [rest.title, ...lines]
      .map((line) => (typeof line === "string" ? `${line}\n` : `# ${line[language]}\n`))
      .join("");
  return { ...rest, source: text(inLanguage("en"), inLanguage("zh")) };
}
