import { expect, test } from "vitest";
import { findEarlyKills } from "../../src/judge/early-kills.ts";
import { editedTitles } from "../../src/judge/edited-titles.ts";
import { mutantOf, texts } from "./scripted.ts";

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

/** `script` has, for each mutant and for the run without one, the failure of each run in turn. */
async function earlyKills(script, { msPerRun = 1, probes = [], isQuiet = true } = {}) {
  const [kills, runs] = [[], []];
  let now = 0;
  function resultOf({ checksum = "none" }) {
    runs.push(checksum);
    now += msPerRun;
    return { ms: 1, reply: { failures: [script[checksum]?.shift() ?? []].flat() } };
  }
  const worker = {
    ran: new Set(),
    async run(view, { pauseAt = [] }, _, onPause) {
      for (const point of pauseAt)
        await onPause({ point, isQuiet, isOver: () => false, fork: async (own) => resultOf(own) });
      return resultOf(view);
    },
  };
  const names = Object.keys(script).filter((name) => name !== "none");
  const round = {
    edits: new Map([["a.test.ts", { before, after: withNew }]]),
    inOrder: (mutants) => mutants,
    wasUndetected: ({ checksum }) => checksum !== "killed",
    onEarlyKill: ({ checksum }) => kills.push(checksum),
  };
  await findEarlyKills(
    {
      round,
      mutants: names.map((name, differs) => mutantOf(name, { differs })),
      texts,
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
const twice = () => [failure, failure];

test("only a survivor is tried, and its failure counts when it repeats and the control passes", async () => {
  const script = {
    killed: twice(),
    passes: [],
    slow: [{ message: "Timed out" }],
    chance: [failure],
    fails: twice(),
  };
  expect(await earlyKills(script)).toEqual({
    kills: ["fails"],
    runs: ["passes", "slow", "chance", "chance", "fails", "fails", "none"],
  });
});

test("a red test closes nothing, and a mutant that cannot be forked runs from the start", async () => {
  expect((await earlyKills({ none: [failure], a: twice() })).kills).toEqual([]);
  expect(await earlyKills({ a: twice() }, { isQuiet: false })).toEqual({
    kills: ["a"],
    runs: ["none", "a", "a"],
  });
});

test("the baseline is not kept waiting, nor robbed of the start-up's probes", async () => {
  expect((await earlyKills({ a: [], b: [], c: [] }, { msPerRun: 2000 })).runs).toEqual(["a", "b", "none"]);
  expect((await earlyKills({ a: [failure] }, { probes: [1] })).runs).toEqual([]);
});
