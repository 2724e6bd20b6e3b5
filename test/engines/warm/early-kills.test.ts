import { expect, test } from "vitest";
import { findEarlyKills } from "../../../src/engines/warm/early-kills.ts";
import { editedTitles } from "../../../src/engines/warm/edited-titles.ts";

const before = `import { add } from "./add";
describe("sums", () => {
  it("adds (1)", () => {
    add(1, 2);
  });
  it.concurrent('doesn\\'t add', () => {
    add(1, 0);
  });
});
`;
const withNew = `${before}\ntest("new", () => {});\n`;

test.each([
  ["a new test", withNew, ["new"]],
  ["a new line in a test", before.replace("add(1, 2);", "add(1, 2);\n    check();"), ["adds \\(1\\)"]],
  ["a changed line", before.replace("(1, 0)", "(2, 0)"), ["doesn't add"]],
  ["a table", `${before}it.each([1])("case %i of $name", () => {});\n`, ["case .* of .*"]],
  ["an import", `import "./b";\n${before}`, []],
  ["an empty line", `${before}\n`, []],
])("the edited titles after %s", (_, after, patterns) => {
  expect(editedTitles({ before, after })).toEqual(patterns);
});

/** `script` has, for each mutant and for the runs without one, the failure of each run in turn. */
async function earlyKills(script, { nondeterministic = false, msPerRun = 1, probes = [] } = {}) {
  const [kills, runs] = [[], []];
  let now = 0;
  const worker = {
    ran: new Set(),
    renew: () => void runs.push("renew"),
    async run({ mutant }) {
      const name = mutant?.bytes ?? "none";
      runs.push(name);
      now += msPerRun;
      const recording = { tests: [{ id: "new", nondeterministic }], loops: {} };
      return {
        ms: 1,
        reply: { failures: [script[name]?.shift() ?? []].flat(), inputs: ["a.ts"], recording },
      };
    },
  };
  const names = Object.keys(script).filter((name) => name !== "none");
  const round = {
    edits: new Map([["a.test.ts", { before, after: withNew }]]),
    inOrder: (mutants) => mutants,
    wasUndetected: ({ name }) => name !== "killed",
    onEarlyKill: ({ name }) => kills.push(name),
  };
  await findEarlyKills(
    {
      round,
      mutants: names.map((name) => ({ name, file: name === "elsewhere" ? "b.ts" : "a.ts" })),
      texts: { mutated: ({ name }) => name },
      clock: { now: () => now },
    },
    {
      workers: [worker],
      units: [{ id: "a.test.ts" }, { id: "b.test.ts" }],
      startup: { probes, readByProcesses: new Map() },
    },
  );
  return { kills, runs };
}

const failure = { message: "1 is not 2" };

test("only a survivor in a loaded file is tried, and its failure counts after a control", async () => {
  const script = {
    killed: [failure],
    elsewhere: [failure],
    passes: [],
    slow: [{ message: "Timed out" }],
    fails: [failure],
  };
  expect(await earlyKills(script)).toEqual({
    kills: ["fails"],
    runs: ["none", "passes", "slow", "fails", "none"],
  });
});

test("a red test, a failed control or a failure by chance closes nothing", async () => {
  expect(await earlyKills({ none: [failure], a: [failure] })).toEqual({ kills: [], runs: ["none"] });
  expect(await earlyKills({ none: [undefined, failure], a: [failure], b: [failure] })).toEqual({
    kills: [],
    runs: ["none", "a", "none", "renew"],
  });
  const script = { chance: [failure, failure], steady: [failure, failure, failure] };
  expect((await earlyKills(script, { nondeterministic: true })).kills).toEqual(["steady"]);
  const raced = { ...failure, raced: true };
  expect((await earlyKills({ once: [raced], always: [raced, raced, raced] })).kills).toEqual(["always"]);
});

test("the baseline is not kept waiting, nor robbed of the start-up's probes", async () => {
  expect((await earlyKills({ a: [], b: [], c: [] }, { msPerRun: 2000 })).runs).toEqual(["none", "a", "b"]);
  expect((await earlyKills({ a: [failure] }, { probes: [1] })).runs).toEqual([]);
});
