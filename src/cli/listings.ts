import type { Options } from "../model/options.ts";
import type { FileProblem } from "../model/result.ts";
import { colorsFor } from "../report/parts/colors.ts";
import { excerpt, harmless, harmlessLine } from "../report/parts/text.ts";
import { createView, textsOf, type View } from "../report/parts/view.ts";
import { createLog } from "../report/terminal/log.ts";
import { planRun, planTargets } from "../run/plan.ts";
import { compareText } from "../util/collections.ts";
import { ExitCode } from "../util/errors.ts";
import type { Log } from "../util/log.ts";
import { batched, writeStream } from "../util/write.ts";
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
function viewFrom(root: string, { cwd }: Options): View {
  return createView(root, cwd, [], colorsFor(process.stdout));
}

async function listFiles(options: Options, log: Log): Promise<Output> {
  const { project, targets } = await planTargets(options, log);
  return { lines: targets.map(({ file }) => file).map(viewFrom(project.root, options).path) };
}

async function listMutators(options: Options): Promise<Output> {
  const { knownMutators, selectMutators } = await import("../mutants/select-mutators.ts");
  const inUse = new Set(selectMutators(options).map(({ name }) => name));
  const all = knownMutators(options).toSorted((a, b) => compareText(a.name, b.name));
  const width = Math.max(...all.map(({ name }) => name.length));
  const lines = all.map(({ name, description }) =>
    options.verbose ? `${name.padEnd(width)}  ${inUse.has(name) ? "on " : "off"}  ${description}` : name,
  );
  return { lines };
}

async function listMutants(options: Options, log: Log): Promise<Output> {
  const { project, sources, mutants, ignored, problems } = await planRun(options, log);
  const view = viewFrom(project.root, options);
  const textOf = textsOf(sources);
  const lines = mutants.map((mutant) => {
    const { file, mutator, checksum, start, end, replacement } = mutant;
    const edit = `${shortened(textOf(file).slice(start, end))} -> ${shortened(replacement)}`;
    return `${view.place(mutant)} ${mutator} ${checksum} ${edit}`;
  });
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
  const view = viewFrom(project.root, options);
  const problems: FileProblem[] = [];
  function* lines(): Generator<string> {
    for (const { file } of targets) {
      const source = loadSource(project.root, file);
      if ("message" in source) problems.push(source);
      else yield `${view.path(file)}\n${harmless(treeOf(source))}`;
    }
  }
  return { lines: lines(), problems };
}
