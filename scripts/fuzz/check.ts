// Tests some mutants of a generated project three times: warm, warm in the opposite order, and on swap.
import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { resolveOptions } from "../../src/config/resolve.ts";
import { objectOrigin } from "../../src/config/settings.ts";
import type { Mutant } from "../../src/model/mutant.ts";
import type { Options } from "../../src/model/options.ts";
import type { Status } from "../../src/model/result.ts";
import { type Plan, planRun } from "../../src/pipeline/plan.ts";
import { testMutants } from "../../src/pipeline/test-mutants.ts";
import { createLog } from "../../src/reports/log.ts";
import { repo } from "../real/set-up.ts";
import { type Program, sourceOf } from "./program.ts";
import { randomFrom } from "./random.ts";

export interface Compared {
  mutant: Mutant;
  statuses: { warm?: Status; reversed?: Status; swap?: Status };
  agree: boolean;
}

/** Each costs a plain run. Removals are the likeliest to meet what an earlier run has left, so one is always taken. */
const perSeed = { removals: 1, others: 1 };

function sampleOf({ mutants }: Plan, seed: number): Mutant[] {
  const own = randomFrom(`mutants ${seed}`).shuffled(
    mutants.filter(({ file }) => file.startsWith(sourceOf(seed))),
  );
  const removals = own.filter(({ mutator }) => mutator === "statement/remove").slice(0, perSeed.removals);
  return [...removals, ...own.filter((mutant) => !removals.includes(mutant)).slice(0, perSeed.others)];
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

/** Writes the project into `parent`, an empty folder. Throws when its tests fail, or do not run warm. */
export async function checkProgram(program: Program, parent: string): Promise<Compared[]> {
  const origin = objectOrigin(writeProject(parent, program), "the generator");
  const settings = {
    targets: ["src"],
    cache: false,
    typecheck: false,
    concurrency: 1,
    disableFilter: ["*"],
  };
  const options = await resolveOptions(settings, origin, false);
  const log = createLog(options, () => {});
  const plan = await planRun(options, log);
  const mutants = program.seeds.flatMap((seed) => sampleOf(plan, seed));

  async function statusesOn(engine: Options["engine"], ordered: Mutant[]): Promise<Map<string, Status>> {
    const tested = await testMutants(
      { ...plan, mutants: ordered, ignored: [] },
      { ...options, engine },
      { log },
    );
    return new Map(tested.mutants.map(({ checksum, status }) => [checksum, status]));
  }

  const warm = await statusesOn("warm", mutants);
  const reversed = await statusesOn("warm", mutants.toReversed());
  const swap = await statusesOn("swap", mutants);
  return mutants.map((mutant) => {
    const { checksum } = mutant;
    const statuses = { warm: warm.get(checksum), reversed: reversed.get(checksum), swap: swap.get(checksum) };
    const agree = alike.some((group) => Object.values(statuses).every((status) => group.includes(status)));
    return { mutant, statuses, agree };
  });
}
