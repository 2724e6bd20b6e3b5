import { createHash } from "node:crypto";
import { onTestFinished, vi } from "vitest";
import { withDefaults } from "../../src/config/resolve.ts";

export const optionsFor = (cwd, settings = {}) => ({ ...withDefaults(settings), cwd });

export function mutantAt({ file, text }, start, end, replacement, extra = {}) {
  const positionOf = (offset) => {
    const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
    return { line: lines.length, column: lines.at(-1).length + 1 };
  };
  return {
    checksum: createHash("md5").update([file, start, end, replacement].join()).digest("hex"),
    file,
    mutator: "expression/comparison",
    start,
    end,
    location: { start: positionOf(start), end: positionOf(end) },
    replacement,
    status: "survived",
    ...extra,
  };
}

export function mutantOf(source, original, replacement, extra) {
  const start = source.text.indexOf(original);
  return mutantAt(source, start, start + original.length, replacement, extra);
}

export function resultOf(root, sources, mutants, extra = {}) {
  return { root, sources, mutants, problems: [], packages: [], flakyTests: [], skippedTests: [], ...extra };
}

/** A run with one mutant of each verdict. The frozen samples were written from it. */
export function sampleResult(root) {
  const age = {
    file: "src/age.ts",
    text: 'export function group(age: number) {\n  if (age < 0) throw new Error("negative");\n  return age >= 18 ? "adult" : "child";\n}\n',
    encoding: "utf8",
  };
  const sum = {
    file: "src/sum.js",
    text: "export function sum(n) {\r\n  let total = 0;\r\n  while (n > 0) {\r\n    total += n--;\r\n  }\r\n  return total;\r\n}\r\n",
    encoding: "utf16le",
  };
  const tests = ["adult", "child", "baby", "old"].map((name) => ({
    file: "test/age.test.ts",
    name: `group > ${name}`,
  }));
  const mutants = [
    mutantOf(age, 'throw new Error("negative");', "{}", {
      mutator: "branch/if",
      status: "no-coverage",
      coveredBy: [],
    }),
    mutantOf(age, ">=", ">", { coveredBy: tests }),
    mutantOf(age, '"adult"', '""', {
      mutator: "literal/string",
      status: "killed",
      reason: "expected '' to be 'adult'",
      killedBy: tests[0],
      coveredBy: [tests[0], tests[3]],
    }),
    mutantOf(age, '"child"', "0", { mutator: "literal/string", status: "skipped", reason: "TS2322" }),
    mutantOf(sum, "0", "1", { mutator: "literal/number", status: "ignored", reason: "blacklisted" }),
    mutantOf(sum, ">", ">=", { status: "error", reason: "The exec step exited with 7." }),
    mutantOf(sum, "{\r\n    total += n--;\r\n  }", "{}", { mutator: "loop/body", status: "timeout" }),
  ];
  return resultOf(root, [age, sum], mutants, {
    problems: [{ file: "src/broken.ts", message: "It does not parse at 1:7." }],
    flakyTests: [{ file: "test/clock.test.ts", name: "ticks" }],
    skippedTests: [{ file: "test/net.test.ts", name: "connects" }],
  });
}

export const TRICKY =
  "</script><img src=x onerror=alert(1)><!-- ``` `a` | %0A ::error::x ##[error] [a](b) {0} @someone";

/** Markup, workflow commands and control characters in every text that comes from a user. */
export function trickyResult(root) {
  const source = {
    file: "::error::<b>`a`|%0A,#.ts",
    text: `const text = \`\n::error::from the source\n\${1 < 2} ${TRICKY}\x1b[2J\n\`\`\`\n\`;\n`,
    encoding: "utf8",
  };
  const test = { file: "::error::t.ts", name: `${TRICKY}\n::error::from a title\x1b[2J\u202e` };
  const mutants = [
    mutantOf(source, "1", "2", { status: "error", reason: `${TRICKY}\n::error::from a reason\r\x07` }),
    mutantOf(source, "<", "<=", { coveredBy: [test] }),
  ];
  return resultOf(root, [source], mutants, {
    problems: [{ file: `\n::error::${TRICKY}.ts`, message: TRICKY }],
    flakyTests: [test],
  });
}

/** Collects what this process writes, until the test ends. */
export function captureOutput() {
  const output = { stdout: "", stderr: "" };
  vi.stubEnv("NO_COLOR", "1");
  for (const name of ["stdout", "stderr"]) {
    const spy = vi.spyOn(process[name], "write").mockImplementation((text, done) => {
      output[name] += text;
      done?.();
      return true;
    });
    onTestFinished(() => spy.mockRestore());
  }
  onTestFinished(() => void vi.unstubAllEnvs());
  return output;
}

export const textOf = (pieces) => [...pieces].join("");
