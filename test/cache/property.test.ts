// The real cache on a real folder, under random edits. The tests are a model, so that many seeds stay quick.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { openCache } from "../../src/cache/cache.ts";
import { withDefaults } from "../../src/config/resolve.ts";
import { isPathInput, variableInput, variableOf, WHOLE_ENVIRONMENT } from "../../src/runtime/trace/inputs.ts";
import { silentLog } from "../../src/util/log.ts";
import { tempProject, writeFiles } from "../support/project.ts";

afterEach(() => vi.unstubAllEnvs());

const files = ["one.txt", "two.txt", "three.txt", "four.txt"];
const outside = "../outside.txt";
const variables = ["ONE", "TWO", "THREE", "FOUR"].map(variableInput);
const inputs = [...files, ...variables, outside];
const suite = { dir: ".", runner: "node", command: "node --test", env: {}, args: [], nodeArgs: [] };

function randomFrom(seed) {
  let state = seed;
  const below = (limit) => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 12) % limit;
  return { below, some: (list, oneIn) => list.filter(() => below(oneIn) === 0) };
}

/** Each mutant has a test file of its own. A `seen` one names its inputs, and the others list or hide them. */
function modelOf({ below, some }) {
  const mutants = Array.from({ length: 5 }, (_, index) => ({
    checksum: String(index),
    file: "source.js",
    start: index,
    end: index + 1,
    replacement: "",
    kind: ["seen", "seen", "seen", "listing", "hidden"][below(5)],
    always: some([...files, ...variables], 5),
    // It reads the second input only with the mutant in place, and only while the first has a certain value.
    branch: [inputs[below(8)], inputs[below(9)]],
  }));
  return { mutants, config: some(inputs, 8) };
}

/** One run. A verdict's reason holds all that its tests read, so any stale verdict shows. */
function runModel(root, { mutants, config }) {
  const valueOf = (input) =>
    isPathInput(input) ? readFileSync(join(root, input), "utf8") : process.env[variableOf(input)];
  const extraOf = ({ branch }) => (valueOf(branch[0]) === "1" ? branch : branch.slice(0, 1));
  const truthOf = (mutant) => [...config, ...mutant.always, ...extraOf(mutant)].map(valueOf).join();
  const shown = ({ kind }, read) =>
    read
      .filter((input) => input !== outside)
      .map((input) => (kind === "listing" && !isPathInput(input) ? WHOLE_ENVIRONMENT : input));
  const unitOf = (mutant) => ({
    id: mutant.checksum,
    tests: [],
    inputs: mutant.kind === "hidden" ? undefined : shown(mutant, mutant.always),
  });

  const logged = new Set(config);
  const watch = {
    scratch: { bulk: [] },
    inputs: () => logged,
    read: new Set(),
    preparation: { read: new Set(), written: new Set() },
  };
  const sources = new Map([["source.js", { text: "12345" }]]);
  const cache = openCache({ project: { root }, options: withDefaults({}), sources, log: silentLog }, watch);
  const known = cache.suite(suite);
  const saved = known.after({
    reaching: (mutant) => ({ units: [unitOf(mutant)], tests: [] }),
    sharedInputs: [],
    variables: mutants
      .flatMap((mutant) => unitOf(mutant).inputs ?? WHOLE_ENVIRONMENT)
      .filter((input) => !isPathInput(input)),
    flakyTests: () => [],
    skippedTests: [],
  });

  const ways = mutants.map((mutant) => {
    const [unchanged] = known.unchanged(mutant) ?? [];
    const held = unchanged ? undefined : saved.stillHolds(mutant);
    if (unchanged ?? held) expect((unchanged ?? held).reason).toBe(truthOf(mutant));
    if (unchanged) return "unchanged";
    if (!held && extraOf(mutant).includes(outside)) logged.add(outside);
    const evidence =
      mutant.kind === "hidden"
        ? undefined
        : { units: [mutant.checksum], inputs: shown(mutant, extraOf(mutant)) };
    saved.save(mutant, held ?? { status: "killed", reason: truthOf(mutant), evidence });
    return held ? "held" : "tested";
  });
  cache.close();
  return ways;
}

test("over 60 seeds, no edit of a file or variable leaves a stale verdict, and no edit needs no test", () => {
  const counts = { unchanged: 0, held: 0, tested: 0 };
  for (let seed = 1; seed <= 60; seed++) {
    const random = randomFrom(seed);
    const root = tempProject({
      "source.js": "12345",
      ...Object.fromEntries(files.map((file) => [file, "0"])),
    });
    writeFiles(dirname(root), { "outside.txt": "0" });
    const model = modelOf(random);
    for (let step = 0; step < 10; step++) {
      const [input, value] = [inputs[random.below(inputs.length)], String(random.below(3))];
      if (isPathInput(input)) writeFiles(root, { [input]: value });
      else vi.stubEnv(variableOf(input), value === "0" ? undefined : value);
      for (const way of runModel(root, model)) counts[way] += 1;
    }
    vi.stubEnv("GITHUB_RUN_ID", String(seed));
    expect(new Set(runModel(root, model)), `seed ${seed}`).toEqual(new Set(["unchanged"]));
  }
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(300);
});
