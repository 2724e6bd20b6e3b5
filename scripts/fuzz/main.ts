// Looks for wrong verdicts of the warm engine in generated programs. A project that shows one is kept.
// Usage: npm run fuzz -- <seeds>, such as `0-99 250`. A seed brings along the others of its project.
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, usageError } from "../../src/util/errors.ts";
import { runScript } from "../real/script.ts";
import { realDir } from "../real/set-up.ts";
import { checkProgram, type Compared } from "./check.ts";
import { generateProgram, seedsPerProject } from "./program.ts";

function projectsIn(range: string): number[] {
  if (!/^\d+(-\d+)?$/.test(range))
    throw usageError(`"${range}" is no seed. Give numbers or ranges, as in 0-99 250.`);
  const [first = 0, last = first] = range
    .split("-")
    .map((seed) => Math.floor(Number(seed) / seedsPerProject));
  return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
}

function describe({ mutant, statuses }: Compared): string {
  const { file, location, mutator, checksum, replacement } = mutant;
  return `${file}:${location.start.line} ${mutator} ${checksum} to ${JSON.stringify(replacement)}: ${JSON.stringify(statuses)}`;
}

await runScript(async (args) => {
  const projects = [...new Set(args.flatMap(projectsIn))];
  if (projects.length === 0) throw usageError("No seed was given. Give numbers or ranges, as in 0-99 250.");
  let [mutants, failed] = [0, 0];
  for (const program of projects.map(generateProgram)) {
    const parent = realpathSync(mkdtempSync(join(tmpdir(), "fuzz-")));
    const faults = await checkProgram(program, parent, join(realDir, "fuzz-answers")).then(
      (compared) => ((mutants += compared.length), compared.filter(({ agree }) => !agree).map(describe)),
      (error: unknown) => [messageOf(error)],
    );
    const outcome = faults.length === 0 ? "agree" : `see ${join(parent, "project")}`;
    console.log(
      [`Seeds ${program.seeds[0]}-${program.seeds.at(-1)} (${program.setup}): ${outcome}`, ...faults].join(
        "\n  ",
      ),
    );
    if (faults.length === 0) rmSync(parent, { recursive: true });
    else failed += 1;
  }
  console.log(
    `${projects.length * seedsPerProject} seeds, ${mutants} mutants: ${failed} of ${projects.length} projects show a fault.`,
  );
  return failed === 0;
});
