// Tests some mutants of a generated project three times: warm, warm without fork, and on swap.
import { mkdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { resolveOptions } from "../../src/config/resolve.ts";
import { objectOrigin } from "../../src/config/settings.ts";
import type { Mutant } from "../../src/model/mutant.ts";
import type { Options } from "../../src/model/options.ts";
import type { Status } from "../../src/model/result.ts";
import { createLog } from "../../src/report/terminal/log.ts";
import { type Plan, planRun } from "../../src/run/plan.ts";
import { testMutants } from "../../src/run/test-mutants.ts";
import { openAnswers } from "../compare/answers.ts";
import { repo } from "../real/set-up.ts";
import { type Program, sourceOf } from "./program.ts";
import { randomFrom } from "./random.ts";

export interface Compared {
  mutant: Mutant;
  statuses: { warm?: Status; noFork?: Status; swap?: Status };
  agree: boolean;
}

/** Each costs a plain run. Removals are the likeliest to meet what an earlier run has left, so one is always taken. */
const perSeed = { removals: 1, others: 1, waits: 1 };

function sampleOf({ mutants }: Plan, seed: number): Mutant[] {
  const { shuffled } = randomFrom(`mutants ${seed}`);
  const [own = [], waits = []] = [sourceOf(seed, "m"), sourceOf(seed, "wait")].map((source) =>
    shuffled(mutants.filter(({ file }) => file.startsWith(source))),
  );
  const removals = own.filter(({ mutator }) => mutator === "statement/remove").slice(0, perSeed.removals);
  const others = own.filter((mutant) => !removals.includes(mutant)).slice(0, perSeed.others);
  return [...removals, ...others, ...waits.slice(0, perSeed.waits)];
}

/** The frameworks resolve from the folder above the project. */
function writeProject(parent: string, { files }: Program): string {
  const dir = join(parent, "project");
  symlinkSync(realpathSync(join(repo, "fixtures/node_modules")), join(parent, "node_modules"), "junction");
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), text);
  }
  return dir;
}

const alike: (Status | undefined)[][] = [
  ["killed", "timeout"],
  ["survived", "no-coverage"],
];

/**
 * Writes the project into `parent`, an empty folder. Throws when its tests fail, or do not run warm.
 * Swap's answers are kept in `answersDir`, and one is asked for again only when warm does not give it.
 */
export async function checkProgram(
  program: Program,
  parent: string,
  answersDir: string,
): Promise<Compared[]> {
  const root = writeProject(parent, program);
  const origin = objectOrigin(root, "the generator");
  const settings = {
    targets: ["src"],
    cache: false,
    typecheck: false,
    concurrency: 1,
    disableFilter: ["*"],
  };
  const options = await resolveOptions(settings, origin, false);
  const plan = await planRun(
    options,
    createLog(options, () => {}),
  );
  const mutants = program.seeds.flatMap((seed) => sampleOf(plan, seed));

  async function statusesOn(
    engine: Options["engine"],
    ordered: Mutant[],
    fork = true,
  ): Promise<Map<string, Status>> {
    let said = "";
    const log = createLog(options, (text) => (said += text));
    const tested = await testMutants(
      { ...plan, mutants: ordered, ignored: [] },
      { ...options, engine, fork },
      { log },
    );
    // Warm falls back to swap, which would agree with itself.
    if (!said.includes(`engine ${engine},`)) throw new Error(`The ${engine} engine was not used:\n${said}`);
    if (said.includes("fork failed")) throw new Error(said);
    return new Map(tested.mutants.map(({ checksum, status }) => [checksum, status]));
  }

  const warm = await statusesOn("warm", mutants);
  const noFork = await statusesOn("warm", mutants, false);
  const answers = openAnswers<Status>({
    dir: answersDir,
    reference: [
      "swap",
      process.version,
      readFileSync(join(repo, "fixtures/package-lock.json"), "utf8"),
      JSON.stringify(program),
    ],
    root,
    sources: plan.sources,
  });

  function compare(mutant: Mutant): Compared {
    const { checksum } = mutant;
    const statuses = {
      warm: warm.get(checksum),
      noFork: noFork.get(checksum),
      swap: answers.get(mutant),
    };
    const agree = alike.some((group) => Object.values(statuses).every((status) => group.includes(status)));
    return { mutant, statuses, agree };
  }

  // A busy machine can turn a plain run too, so a difference counts only if swap repeats it.
  for (let tries = 0; tries < 2; tries++) {
    const open = mutants.filter((mutant) => !compare(mutant).agree);
    if (open.length === 0) break;
    const swap = await statusesOn("swap", open);
    for (const mutant of open) answers.set(mutant, swap.get(mutant.checksum) ?? "error");
  }
  return mutants.map(compare);
}
