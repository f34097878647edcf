/** Writes each failure to one file, which `cargo xtask test` repeats in its summary. */

import { mkdirSync, writeFileSync } from "node:fs";

export default class FailuresReporter {
  failures = [];

  onTestEnd(test, { status, errors }) {
    if (status === "passed" || status === "skipped") return;
    const lines = errors.flatMap(({ stack, message }) => (stack ?? message ?? "").split("\n"));
    this.failures.push(test.titlePath().join(" "), ...lines.slice(0, 25));
  }

  onEnd() {
    mkdirSync("test-results", { recursive: true });
    writeFileSync("test-results/failures.txt", this.failures.slice(0, 100).join("\n"));
  }
}
