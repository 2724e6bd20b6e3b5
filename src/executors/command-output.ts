import { posix } from "node:path";
import { distinctTests, type Test } from "../model/result.ts";
import type { CommandRun } from "./command.ts";

// The summaries of Vitest and Jest, of Mocha, and of node:test.
const SOME_PASSED = /^\s*Tests:? .*\b[1-9]\d* (passed|expected fail)|^\s*[1-9]\d* passing|^[#ℹ] pass [1-9]/m;
const SUMMARY =
  /^No test(s| files) found|^\s*Tests:? +(no tests|\d+ (skipped|todo|total))|^\s*0 passing|^[#ℹ] pass 0/m;

/** Only when a known runner says so: a command that prints nothing is taken at its word. */
export function ranNoTests(output: string): boolean {
  return SUMMARY.test(output) && !SOME_PASSED.test(output);
}

/** The shell's own complaint, when it could not find or start a program. */
export function missingProgram({ code, output }: CommandRun): string | undefined {
  const complaint =
    process.platform === "win32"
      ? code !== 0 && /^'.*' is not recognized as an internal or external command/m.exec(output)
      : (code === 126 || code === 127) &&
        /^.*(not found|No such file|Permission denied|[Ii]s a directory).*/m.exec(output);
  return complaint ? complaint[0].trim() : undefined;
}

/** The failing tests that the default reporters name. For messages only: no verdict rests on it. */
export function failingTests(output: string, dir: string): Test[] {
  const tests: Test[] = [];
  let file = "";
  for (const line of output.split(/\r?\n/)) {
    if (line.length > 1000) continue;
    const header = /^\s*FAIL +(?:\|.*?\| +)?(.+?\.[cm]?[jt]sx?)(?: > (.+)|$| )/.exec(line);
    if (header?.[1]) file = posix.join(dir, header[1].replaceAll("\\", "/"));
    const name =
      header?.[2] ??
      /^ {2}● (?!Console$|Test suite failed)(.+)/.exec(line)?.[1]?.replaceAll(" › ", " > ") ??
      /^\s*not ok \d+ - (.+)/.exec(line)?.[1] ??
      /^\s*✖ (.+) \([\d.]+ms\)$/.exec(line)?.[1] ??
      (/^ {2}\d+ passing/.test(line) ? null : /^ {2,}\d+\) (.+)/.exec(line)?.[1]);
    // After its summary Mocha repeats the failures under their suites' titles.
    if (name === null) break;
    if (name) tests.push({ file, name });
  }
  return distinctTests(tests);
}

export function nameTests(tests: Test[]): string {
  const names = tests.slice(0, 3).map(({ file, name }) => (file ? `${file} > ${name}` : name));
  return names.join(", ") + (tests.length > 3 ? ` and ${tests.length - 3} more` : "");
}

/** The end of an output, short enough for a message. */
export function lastLines(output: string, count: number): string {
  const lines = output.trimEnd().split(/\r?\n/);
  const shown = lines.slice(-count).map((line) => (line.length > 500 ? `${line.slice(0, 500)}…` : line));
  return (lines.length > count ? ["[earlier lines left out]", ...shown] : shown).join("\n");
}
