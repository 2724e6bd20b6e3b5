import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execaSync } from "execa";
import type { MutantStatus, MutationTestResult } from "mutation-testing-report-schema/api";
import { ExitCode, MutestError } from "../../src/util/errors.ts";
import { usedOnly } from "../compare/compare.ts";
import { bin, realDir, strykerBunRunner } from "../real/set-up.ts";
import { type Measurement, measure } from "./measure.ts";
import { WORKERS } from "./rows.ts";

export interface Run extends Measurement {
  label: string;
  /** One for each mutant. Undefined for a plain test run. */
  statuses?: MutantStatus[];
  /** The time inside test bodies, divided by the workers. */
  floorSeconds?: number;
  /** What to know before trusting its figures. */
  caveat?: string;
}

/** `row` and `label` name the run's report and log. */
interface Job {
  row: string;
  label: string;
  cwd: string;
}

export const reportsDir = join(realDir, "reports");

/** `anyEngine` is for a run that is not meant to be warm. */
export async function runMutest(job: Job & { anyEngine?: boolean }, args: string[]): Promise<Run> {
  const report = freshFile(job, "json");
  const common = ["--concurrency", String(WORKERS), "--verbose", "--json", report];
  const run = await runJob(job, [bin, ...args, ...common], [ExitCode.done, ExitCode.incomplete]);
  const inside = /Time inside tests: ([\d.]+) ms/.exec(run.stderr)?.[1];
  const slow = !job.anyEngine && /Runner \w+, engine/.test(run.stderr) && !usedOnly("warm", run.stderr);
  return {
    ...run,
    statuses: statusesIn(report),
    floorSeconds: inside === undefined ? undefined : Number(inside) / 1000 / WORKERS,
    caveat: slow ? "did not use the warm engine" : undefined,
  };
}

/** All that is not set here is StrykerJS's default, per-test coverage included. */
export async function runStryker(
  job: Job,
  settings: { testRunner: string; mutate: string[]; checkers: string[] },
): Promise<Run> {
  const [config, report] = [freshFile(job, "config.json"), freshFile(job, "json")];
  const common = {
    concurrency: WORKERS,
    reporters: ["json", "progress-append-only"],
    jsonReporter: { fileName: report },
    cleanTempDir: "always",
    ...(settings.testRunner === "bun" && {
      plugins: [strykerBunRunner.name],
      bun: { bunPath: join(job.cwd, "node_modules/bun/bin/bun.exe") },
    }),
  };
  writeFileSync(config, JSON.stringify({ ...settings, ...common }, undefined, 2));
  try {
    const run = await runJob(job, ["node_modules/@stryker-mutator/core/bin/stryker.js", "run", config], [0]);
    return { ...run, statuses: statusesIn(report) };
  } finally {
    // The project's own test command would find the tests in a sandbox that was left behind.
    rmSync(join(job.cwd, ".stryker-tmp"), { recursive: true, force: true });
  }
}

export function runVitest(job: Job): Promise<Run> {
  return runJob(job, ["node_modules/vitest/vitest.mjs", "run"], [0]);
}

export function sourcesOf(cwd: string): string[] {
  return execaSync(process.execPath, [bin, "--list-files"], { cwd, lines: true }).stdout;
}

async function runJob(job: Job, args: string[], goodCodes: unknown[]): Promise<Run> {
  const log = freshFile(job, "log");
  console.error(`${job.row}: running ${job.label}, with its output in ${log}`);
  const measurement = await measure(args, job.cwd, log);
  if (!goodCodes.includes(measurement.exitCode)) {
    throw new MutestError(`${job.label} exited ${measurement.exitCode ?? "on a signal"}. See ${log}.`, 1);
  }
  return { ...measurement, label: job.label };
}

export function fileOf({ row, label }: Job, extension: string): string {
  return join(reportsDir, `${row}.${label.toLowerCase().replaceAll(/\W+/g, "-")}.${extension}`);
}

function freshFile(job: Job, extension: string): string {
  const path = fileOf(job, extension);
  mkdirSync(reportsDir, { recursive: true });
  rmSync(path, { force: true });
  return path;
}

function statusesIn(report: string): MutantStatus[] {
  const { files }: MutationTestResult = JSON.parse(readFileSync(report, "utf8"));
  const statuses = Object.values(files).flatMap(({ mutants }) => mutants.map(({ status }) => status));
  if (statuses.some((status) => status !== "Ignored" && status !== "NoCoverage")) return statuses;
  throw new MutestError(`No mutant was tested, so there is nothing to compare. See ${report}.`, 1);
}
