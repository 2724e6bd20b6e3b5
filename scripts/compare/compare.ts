import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import type { MutantResult, RunResult, Status, Verdict } from "../../src/model/result.ts";
import { findProject } from "../../src/project/find.ts";
import { readJsonReport } from "../../src/report/files/json-read.ts";
import { ExitCode, MutestError } from "../../src/util/errors.ts";
import { bin } from "../real/set-up.ts";
import { openAnswers } from "./answers.ts";

export interface CompareOptions {
  /** Targets and options for both runs. */
  args?: string[];
  /** The whole environment of the runs. Default: this process's. */
  env?: NodeJS.ProcessEnv;
  /** The Node binary of the runs. Default: this process's. */
  node?: string;
  /** Where swap's answers are kept for reuse. Without it, swap is asked about every mutant. */
  answersDir?: string;
  onProgress?(message: string): void;
}

export interface Comparison {
  /** Warm's results, less the ignored mutants. */
  compared: MutantResult[];
  /** How many of swap's answers came from an earlier comparison. */
  reused: number;
  /** A mutant that gets no verdict counts, even when it gets none from both. */
  disagreements: { warm: MutantResult; swap: Verdict }[];
}

/** Each batch pays for one baseline, and is what an interruption can lose. */
const BATCH_SIZE = 100;

const changesVerdicts =
  /^--(?:config|exec-timeout|max-memory|runner|skip-failing-tests|test-command|test-recursive)(?:=|$)/;

/** Runs the built command on both engines. Throws if a run fails, or does not use the engine asked for. */
export async function compareEngines(cwd: string, options: CompareOptions = {}): Promise<Comparison> {
  const { args = [], answersDir, onProgress } = options;
  const warm = await runOn("warm", cwd, args, options);
  const compared = warm.mutants.filter(({ status }) => status !== "ignored");
  if (compared.length === 0) throw failure(`There is no mutant to compare in ${cwd}.`);

  const settings = args.flatMap((arg, index) =>
    changesVerdicts.test(arg) ? args.slice(index, index + 2) : [],
  );
  const answers = openAnswers<Verdict>({
    dir: answersDir,
    reference: ["swap", process.version, ...settings],
    root: findProject(cwd).root,
    sources: warm.sources,
  });
  const unsettled = (): MutantResult[] =>
    compared.filter((mutant) => !agree(mutant.status, answers.get(mutant)?.status ?? "error"));

  // A kept answer that disagrees is asked for again, so that no disagreement rests on an older mutest.
  const asked = unsettled();
  const batchSize = answersDir ? BATCH_SIZE : BATCH_SIZE * 10;
  for (let from = 0; from < asked.length; from += batchSize) {
    onProgress?.(`Swap has answered ${from} of ${asked.length}; warm tested ${compared.length}.`);
    const batch = asked.slice(from, from + batchSize);
    const only = batch.flatMap(({ checksum }) => ["--only", checksum]);
    const swap = await runOn("swap", cwd, [...withoutSelection(args), ...only], options);
    for (const mutant of batch) {
      const found = swap.mutants.find(({ checksum }) => checksum === mutant.checksum);
      if (!found) throw failure(`Swap's report lacks the mutant ${mutant.checksum}.`);
      answers.set(mutant, { status: found.status, reason: found.reason?.slice(0, 500) });
    }
  }
  return {
    compared,
    reused: compared.length - asked.length,
    disagreements: unsettled().map((mutant) => ({ warm: mutant, swap: answers.get(mutant)! })),
  };
}

function agree(warm: Status, swap: Status): boolean {
  const alike: Status[][] = [["killed", "timeout"], ["survived", "no-coverage"], ["skipped"]];
  return alike.some((statuses) => statuses.includes(warm) && statuses.includes(swap));
}

/** These have had their effect on the warm run, and would widen or narrow a batch. */
function withoutSelection(args: string[]): string[] {
  const selecting = /^--(?:only|shard|since|survivors)(?:=|$)/;
  const takesValue = /^--(?:only|shard|since)$/;
  return args.filter((arg, index) => !selecting.test(arg) && !takesValue.test(args[index - 1] ?? ""));
}

async function runOn(
  engine: "warm" | "swap",
  cwd: string,
  args: string[],
  { env = process.env, node = process.execPath }: CompareOptions,
): Promise<Omit<RunResult, "root">> {
  const dir = mkdtempSync(join(tmpdir(), "compare-"));
  const report = join(dir, "report.json");
  try {
    const { exitCode, stderr } = await execa(
      node,
      [bin, ...args, "--engine", engine, "--no-cache", "--no-typecheck", "--json", report],
      { cwd, env, extendEnv: false, reject: false, stdout: "ignore" },
    );
    const finished: unknown[] = [ExitCode.done, ExitCode.belowMinScore, ExitCode.incomplete];
    if (!finished.includes(exitCode)) throw failure(`The ${engine} run exited ${exitCode}:\n${stderr}`);
    if (!usedOnly(engine, stderr)) throw failure(`The ${engine} run did not use that engine:\n${stderr}`);
    return readJsonReport(report);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

/** mutest names the engine of each suite on standard error, and says when warm hands mutants over to swap. */
export function usedOnly(engine: "warm" | "swap", stderr: string): boolean {
  const used = [...stderr.matchAll(/Runner \w+, engine (\w+)/g)];
  const handedOver = stderr.includes("cannot be decided warm");
  return used.length > 0 && used.every(([, name]) => name === engine) && !handedOver;
}

function failure(message: string): MutestError {
  return new MutestError(message, 1);
}
