import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
// The built package, as users get it: a run starts processes from its files.
import * as api from "../../dist/src/index.js";
import { tempProject } from "../support/project.ts";

function options(more = {}) {
  const cwd = tempProject({
    "package.json": "{}",
    "src/age.js": "exports.isAdult = (age) => age >= 18;\nexports.isOld = (age) => age > 80;\n",
    "mutest.config.json": '{ "disable": ["*"], "enable": ["expression/comparison"], "minScore": 0.5 }',
  });
  return { cwd, exec: 'grep -q "> 18" "$MUTATE_CHANGED"', ...more };
}

test("a missed threshold is named, and gives exit code 1", async () => {
  expect(await api.run(options({ thresholds: { "src/*.js": "75%", src: "50%" } }))).toMatchObject({
    exitCode: 1,
    missedThresholds: [{ name: "src/*.js", score: 0.5, minScore: 0.75 }],
  });
});

test("the exports", () => {
  expect(Object.keys(api).sort()).toEqual([
    "MutestError",
    "Node",
    "SyntaxKind",
    "defineConfig",
    "listMutants",
    "replace",
    "run",
  ]);
});

test("listMutants gives plain mutants and passes on messages", async () => {
  const messages = [];
  const given = options({ targets: ["src/age.js:2", "!none"], onMessage: (text) => messages.push(text) });
  const { root, mutants, problems } = await api.listMutants(given);
  expect({ root, problems }).toEqual({ root: given.cwd, problems: [] });
  expect(mutants).toEqual([
    {
      checksum: expect.stringMatching(/^[\da-f]{32}$/),
      file: "src/age.js",
      mutator: "expression/comparison",
      location: {
        start: { line: 2, column: expect.any(Number) },
        end: { line: 2, column: expect.any(Number) },
      },
      original: expect.stringMatching(/>(?!=)/),
      replacement: expect.stringContaining(">="),
    },
  ]);
  expect(messages).toEqual(['warning: The exclusion "!none" matches no file.']);
});

test("run reports each verdict, writes the reports and gives the score", async () => {
  const [seen, messages] = [[], []];
  const given = options({
    json: "out/report.json",
    minScore: "60%",
    onVerdict: (...call) => seen.push(call),
    onMessage: (text) => messages.push(text),
  });
  const results = await api.run(given);
  expect(results).toMatchObject({
    score: 0.5,
    exitCode: 1,
    mutants: [{ status: "killed" }, { status: "survived" }],
  });
  expect(seen).toEqual(results.mutants.map((mutant, at) => [mutant, { done: at + 1, total: 2 }]));
  expect(messages).toContain(`Wrote ${join("out", "report.json")}`);
  const report = JSON.parse(readFileSync(join(given.cwd, "out/report.json"), "utf8"));
  expect(report.files["src/age.js"].mutants).toHaveLength(2);
});

test("run rejects with the reason of an abort, or with what the callback threw", async () => {
  const reason = new Error("enough");
  const stop = new AbortController();
  await expect(api.run(options({ signal: stop.signal, onVerdict: () => stop.abort(reason) }))).rejects.toBe(
    reason,
  );
  const onVerdict = () => {
    throw reason;
  };
  await expect(api.run(options({ onVerdict }))).rejects.toBe(reason);
});

test("a bad option is a MutestError", async () => {
  const error = await api.run(options({ minScor: 1 })).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(api.MutestError);
  expect(error).toMatchObject({
    exitCode: 2,
    message: 'run(): unknown option "minScor". Did you mean "minScore"?',
  });
  await expect(api.listMutants({ cwd: "no/such/folder" })).rejects.toThrow('"cwd" must be a folder');
});
