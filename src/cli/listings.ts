import { realpathSync } from "node:fs";
import { join } from "node:path";
import { ExitCode } from "../errors.ts";
import type { Log } from "../log.ts";
import type { Options } from "../options.ts";
import { planRun, planTargets } from "../plan.ts";
import { createLog } from "../reports/log.ts";
import { excerpt, harmless, harmlessLine } from "../reports/text.ts";
import { batched, writeStream } from "../reports/write.ts";
import type { FileProblem } from "../result.ts";
import { pathFrom } from "../targets/paths.ts";
import type { Listing } from "./flags.ts";

interface Output {
  lines: Iterable<string>;
  problems?: FileProblem[];
}

const listers: Record<Listing, (options: Options, log: Log) => Promise<Output>> = {
  listFiles,
  listMutators,
  listMutants,
  printAst,
};

export async function list(listing: Listing, options: Options): Promise<number> {
  const log = createLog(options);
  const { lines, problems = [] } = await listers[listing](options, log);
  await writeStream(process.stdout, batched(lines, "\n"));
  for (const { file, message } of problems) log.warn(`${file}: ${message}`);
  return problems.length > 0 ? ExitCode.incomplete : ExitCode.done;
}

/** Paths are printed from the working folder, so that they serve as targets. */
function pathPrinter(root: string, cwd: string): (file: string) => string {
  const from = realpathSync.native(cwd);
  return (file) => harmlessLine(pathFrom(from, join(root, file)));
}

async function listFiles(options: Options, log: Log): Promise<Output> {
  const { project, targets } = await planTargets(options, log);
  return { lines: targets.map(({ file }) => file).map(pathPrinter(project.root, options.cwd)) };
}

async function listMutators(options: Options): Promise<Output> {
  const { knownMutators, selectMutators } = await import("../mutants/select-mutators.ts");
  const inUse = new Set(selectMutators(options).map(({ name }) => name));
  const all = knownMutators(options).toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const width = Math.max(...all.map(({ name }) => name.length));
  const lines = all.map(({ name, description }) =>
    options.verbose ? `${name.padEnd(width)}  ${inUse.has(name) ? "on " : "off"}  ${description}` : name,
  );
  return { lines };
}

async function listMutants(options: Options, log: Log): Promise<Output> {
  const { project, sources, mutants, ignored, problems } = await planRun(options, log);
  const pathOf = pathPrinter(project.root, options.cwd);
  const texts = new Map(sources.map(({ file, text }) => [file, text]));
  const lines = mutants.map(
    ({ file, location: { start: at }, mutator, checksum, start, end, replacement }) => {
      const edit = `${shortened(texts.get(file)?.slice(start, end) ?? "")} -> ${shortened(replacement)}`;
      return `${pathOf(file)}:${at.line}:${at.column} ${mutator} ${checksum} ${edit}`;
    },
  );
  log.verbose(`Mutants: ${mutants.length} to test, ${ignored.length} ignored.`);
  return { lines, problems };
}

function shortened(code: string): string {
  return harmlessLine(excerpt(code, 60)) || "(nothing)";
}

async function printAst(options: Options, log: Log): Promise<Output> {
  const { project, targets } = await planTargets(options, log);
  const { printAst: treeOf } = await import("../mutants/print-ast.ts");
  const { loadSource } = await import("../mutants/load.ts");
  const pathOf = pathPrinter(project.root, options.cwd);
  const problems: FileProblem[] = [];
  function* lines(): Generator<string> {
    for (const { file } of targets) {
      const source = loadSource(project.root, file);
      if ("message" in source) problems.push(source);
      else yield `${pathOf(file)}\n${harmless(treeOf(source))}`;
    }
  }
  return { lines: lines(), problems };
}
