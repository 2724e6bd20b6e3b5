// `mutest suggest`: a checked test for each undetected mutant of the last run that can be told from the original.

import { join } from "node:path";
import { readExamples, saveExamples, type StoredExamples, type Suggestion } from "../../cache/examples.ts";
import { digestOf } from "../../cache/last-run.ts";
import type { Options } from "../../model/options.ts";
import type { MutantResult, RunResult } from "../../model/result.ts";
import { isDetected, isUndetected } from "../../model/score.ts";
import { readText } from "../../model/source.ts";
import { projectFiles } from "../../mutants/targets/files.ts";
import { isSourceName } from "../../mutants/targets/paths.ts";
import { isInTemplate } from "../../mutants/templates/places.ts";
import { findProject } from "../../project/find.ts";
import { stateObstacle } from "../../project/state.ts";
import { colorsFor } from "../../report/parts/colors.ts";
import { exampleText } from "../../report/parts/finding.ts";
import { harmless, harmlessLine } from "../../report/parts/text.ts";
import { createView, type View } from "../../report/parts/view.ts";
import type { Hooks } from "../../run/hooks.ts";
import { withLabs } from "../../run/labs.ts";
import { compareText } from "../../util/collections.ts";
import { orElse } from "../../util/disk.ts";
import { incompleteError, usageError } from "../../util/errors.ts";
import { plural } from "../../util/text.ts";
import { mutestVersion } from "../../util/version.ts";
import { lastRunToday } from "../last-run-today.ts";
import { createCompiler } from "./compiler.ts";
import { dedented, type Progress, searchSuite } from "./search.ts";
import { writeSuggestions } from "./write.ts";

export interface SuggestRequest {
  /** Or prefixes of them. None stands for all. */
  checksums: string[];
  write: boolean;
}

type LastRun = Pick<RunResult, "root" | "sources" | "mutants">;

function wantedOf({ mutants }: LastRun, checksums: string[]): MutantResult[] {
  const undetected = mutants.filter(isUndetected);
  const named = checksums.map((given) => {
    const prefix = given.trim().toLowerCase();
    const [first, second] = undetected.filter(({ checksum }) => prefix !== "" && checksum.startsWith(prefix));
    if (second)
      throw usageError(
        `Several undetected mutants have a checksum that starts with ${prefix}. Give more of it.`,
      );
    if (!first)
      throw usageError(
        `No undetected mutant of the last run has the checksum "${harmlessLine(given)}". mutest show lists them.`,
      );
    return first;
  });
  return checksums.length > 0 ? [...new Set(named)] : undetected;
}

/** The same key means the same question about the same code. */
function keyOf(root: string, wanted: MutantResult[]): string {
  const code = projectFiles(root)
    .filter(isSourceName)
    .map((file) => [file, digestOf(orElse(() => readText(join(root, file)), ""))]);
  return digestOf(JSON.stringify([mutestVersion(), wanted.map(({ checksum }) => checksum), code]));
}

async function search(
  last: LastRun,
  wanted: MutantResult[],
  options: Options,
  { log, signal }: Hooks,
): Promise<Progress> {
  const progress: Progress = {
    open: new Set(wanted),
    known: new Set(wanted.filter(({ example }) => example)),
    suggestions: [],
    examples: new Map(),
  };
  const sources = new Map(last.sources.map((source) => [source.file, source]));
  // The search calls functions and turns switches, and a template has neither.
  const isInCode = (mutant: MutantResult): boolean => !isInTemplate(sources.get(mutant.file)!, mutant);
  const files = new Set(wanted.filter(isInCode).map(({ file }) => file));
  if (files.size === 0) return progress;
  // The detected mutants' probes show the search which inputs reach new code.
  const mutants = last.mutants.filter(
    (each) => files.has(each.file) && isInCode(each) && (isDetected(each) || progress.open.has(each)),
  );
  const plan = {
    project: findProject(options.cwd),
    sources: last.sources.filter(({ file }) => files.has(file)),
    mutants,
    ignored: [],
    problems: [],
  };
  const compile = createCompiler(last.root);
  log.info(`Looking for tests of ${plural(wanted.length, "undetected mutant")}.`);
  await withLabs(plan, options, { log: { ...log, info: log.verbose }, signal }, async ({ lab, ...open }) => {
    if (lab) await searchSuite(last, { ...open, lab }, { progress, compile, log });
    else
      log.warn(
        `No test is suggested for \`${open.suite.command}\`, because it cannot run on the warm engine.`,
      );
  });
  const killed = wanted.length - progress.open.size - progress.examples.size;
  if (killed > 0) log.info(`The tests kill ${killed} of them by now.`);
  return progress;
}

function suggestionLines(
  { file, code, imports, kills }: Suggestion,
  last: LastRun,
  { examples }: StoredExamples,
  view: View,
): string[] {
  const mutants = last.mutants.filter(({ checksum }) => kills.includes(checksum));
  const lead = mutants.find(({ checksum }) => examples[checksum]?.mutated !== undefined) ?? mutants[0]!;
  const example = examples[lead.checksum]!;
  const others = mutants.filter((each) => each !== lead).map(({ checksum }) => checksum.slice(0, 8));
  return [
    `${view.colors.bold(view.place(lead))}  ${view.colors.dim([lead.checksum.slice(0, 8), ...others].join(" "))}`,
    ...view.frame(lead, 100),
    `  ${harmlessLine(exampleText(example))}`,
    view.colors.cyan(`  For ${view.path(file)}:`),
    "",
    ...harmless([...imports, ...(imports.length > 0 ? [""] : []), dedented(code)].join("\n"))
      .split("\n")
      .map((line) => line && `    ${line}`),
    "",
  ];
}

/** Gives the lines to print. */
export async function suggest(
  { checksums, write }: SuggestRequest,
  options: Options,
  hooks: Hooks,
): Promise<string[]> {
  const last = lastRunToday(options, hooks.log);
  const { root } = last;
  const wanted = wantedOf(last, checksums);
  if (wanted.length === 0) return [];
  const stored = readExamples(root);
  const key = keyOf(root, wanted);
  if (stored.search?.key !== key) {
    const { suggestions, examples } = await search(last, wanted, options, hooks);
    stored.search = { key, suggestions, isWritten: false };
    const digests = new Map(last.sources.map(({ file, text }) => [file, digestOf(text)]));
    for (const { checksum, file } of wanted) {
      const example = examples.get(checksum);
      if (example) stored.examples[checksum] = { ...example, source: digests.get(file)! };
    }
  }
  const { suggestions, isWritten } = stored.search;
  if (isWritten)
    return [
      `The project has all ${plural(suggestions.length, "suggested test")} already. To see what is left: mutest --survivors`,
    ];
  if (write && suggestions.length > 0) {
    if (keyOf(root, wanted) !== key)
      throw incompleteError(
        "The project's code has changed during the search, so nothing is written. Run it again.",
      );
    writeSuggestions(root, suggestions);
    stored.search = { key: keyOf(root, wanted), suggestions, isWritten: true };
  }
  if (!stateObstacle(root)) saveExamples(root, stored);

  const killed = suggestions.flatMap(({ kills }) => kills).length;
  if (killed === 0)
    return [
      `No test was found for the ${plural(wanted.length, "undetected mutant")}. That does not prove that there is none.`,
    ];
  const view = createView(root, options.cwd, last.sources, colorsFor(process.stdout));
  const files = new Set(suggestions.map(({ file }) => file)).size;
  return [
    ...suggestions
      .toSorted((a, b) => compareText(a.file, b.file) || a.at - b.at)
      .flatMap((each) => suggestionLines(each, last, stored, view)),
    view.colors.bold(
      `${plural(suggestions.length, "test")}, which kill${suggestions.length === 1 ? "s" : ""} ${killed} of ${plural(wanted.length, "undetected mutant")}.`,
    ),
    "Each records what the code does today. Only you can judge whether that is right.",
    write
      ? `They are added to ${plural(files, "file")}.`
      : "To add them to the project: mutest suggest --write",
  ];
}
