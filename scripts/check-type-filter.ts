// Compares the type filter's answer with that of a full `tsc` run, for every mutant of a project that compiles.
// Usage, after a build: npx jiti scripts/check-type-filter.ts <real project or folder> [targets]
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { execaSync } from "execa";
import { version } from "typescript";
import { applyMutant } from "../src/model/mutant.ts";
import { encodeText } from "../src/model/source.ts";
import { ignoredCodes } from "../src/mutants/types/program.ts";
import type { Plan } from "../src/run/plan.ts";
import { usageError } from "../src/util/errors.ts";
import { silentLog } from "../src/util/log.ts";
import { openAnswers } from "./compare/answers.ts";
import { folderOf } from "./real/folder.ts";
import { planEverything } from "./real/plan.ts";
import { runScript } from "./real/script.ts";
import { realDir, repo } from "./real/set-up.ts";

async function askFilter({ project, sources, mutants }: Plan): Promise<(string | undefined)[]> {
  // The built one, since it starts a process from its own folder.
  const built: typeof import("../src/mutants/types/filter.ts") = await import(
    pathToFileURL(join(repo, "dist/src/mutants/types/filter.js")).href
  );
  const filter = built.openTypeFilter(project.root, sources, { ...silentLog, warn: console.error });
  const answers = await Promise.all(mutants.map((mutant) => filter.check(mutant)));
  await filter.close();
  return answers.map((error) => error?.message);
}

/** The first line of each error. */
function runTsc(cwd: string): string[] {
  const tsc = join(repo, "node_modules/typescript/bin/tsc");
  const flags = ["--noEmit", "--pretty", "false", "--singleThreaded"];
  const { failed, all } = execaSync(process.execPath, [tsc, ...flags], { cwd, reject: false, all: true });
  const errors = all.split("\n").filter((line) => /error TS\d+/.test(line));
  if (failed && errors.length === 0) throw new Error(`tsc failed in ${cwd}:\n${all}`);
  return errors;
}

function counted(errors: string[]): string | undefined {
  return errors.find((line) => !ignoredCodes.has(Number(/error TS(\d+)/.exec(line)?.[1])));
}

function askTsc({ project: { root }, sources, mutants }: Plan): (string | undefined)[] {
  const answers = openAnswers<string[]>({
    dir: join(realDir, "answers"),
    reference: ["tsc", version],
    root,
    sources,
  });
  const copy = mkdtempSync(join(tmpdir(), "check-type-filter-"));
  try {
    const left = ["node_modules", ".git", ".mutest"];
    cpSync(root, copy, { recursive: true, filter: (path) => !left.includes(basename(path)) });
    const modules = join(root, "node_modules");
    if (existsSync(modules)) symlinkSync(modules, join(copy, "node_modules"), "junction");
    const existing = counted(runTsc(copy));
    if (existing) throw usageError(`This check needs a project that compiles, and ${root} has:\n${existing}`);

    return mutants.map((mutant, index) => {
      if (index % 100 === 0) console.error(`tsc has answered ${index} of ${mutants.length}.`);
      let errors = answers.get(mutant);
      if (!errors) {
        const { file, text, encoding } = sources.find(({ file }) => file === mutant.file)!;
        writeFileSync(join(copy, file), encodeText(applyMutant(text, mutant), encoding));
        errors = runTsc(copy);
        writeFileSync(join(copy, file), encodeText(text, encoding));
        answers.set(mutant, errors);
      }
      return counted(errors);
    });
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

await runScript(async ([name, ...targets]) => {
  const plan = await planEverything(folderOf(name), targets);
  const [filter, tsc] = [await askFilter(plan), askTsc(plan)];
  const differing = [...plan.mutants.entries()].filter(([index]) => !filter[index] !== !tsc[index]);
  for (const [index, { file, location, mutator, checksum, replacement }] of differing) {
    console.log(`${file}:${location.start.line} ${mutator} ${checksum} to ${JSON.stringify(replacement)}`);
    console.log(`  filter ${filter[index] ?? "compiles"}\n  tsc    ${tsc[index] ?? "compiles"}`);
  }
  const rejected = tsc.filter(Boolean).length;
  console.log(
    `The filter and tsc differ on ${differing.length} of ${tsc.length} mutants; tsc rejects ${rejected}.`,
  );
  return differing.length === 0 && tsc.length > 0;
});
