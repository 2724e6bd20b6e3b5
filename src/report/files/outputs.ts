// Where a report or the blacklist may be written. Nothing here writes.
import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type Options, outputsOf, streamNamed } from "../../model/options.ts";
import { readBlacklist } from "../../mutants/blacklist.ts";
import { isFile, obstacleToWritingIn } from "../../util/disk.ts";
import { causeOf, usageError } from "../../util/errors.ts";
import { linkTarget } from "../../util/write.ts";
import { holdsOnlyReport, startsAsBlacklist } from "./recognize.ts";

/** Refuses now what would otherwise fail, or do harm, after the run. */
export function checkOutputs(options: Options): void {
  for (const { format, path } of outputsOf(options)) {
    if (streamNamed(path) || isStepSummary(format, path)) continue;
    refusing(`--${format}`, path, () => checkReportPath(path));
  }
  const path = options.writeBlacklist;
  if (path === undefined || streamNamed(path)) return;
  refusing("--write-blacklist", path, () => checkBlacklistPath(path, options.blacklist));
  if (isFile(path)) readBlacklist(path);
}

/** GitHub's job summary gathers what a step's commands add, so a report is added to it and replaces nothing. */
export function isStepSummary(format: string, path: string): boolean {
  const summary = process.env.GITHUB_STEP_SUMMARY;
  return format === "markdown" && !!summary && resolve(summary) === path && isFile(path);
}

/** Throws the reason why a report must not go there. */
export function checkReportPath(path: string): void {
  if (isFile(path) && !holdsOnlyReport(path))
    throw new Error("that would overwrite a file that is not a mutest report");
  checkWritable(path);
}

/** Throws the reason why checksums must not go there. */
export function checkBlacklistPath(path: string, known: string[]): void {
  if (isFile(path) && !startsAsBlacklist(path, known))
    throw new Error("that would change a file that is not a blacklist");
  checkWritable(path);
}

function refusing(flag: string, path: string, check: () => void): void {
  try {
    check();
  } catch (error) {
    throw usageError(`Cannot write ${flag} ${path}: ${causeOf(error)}. Name another file.`);
  }
}

function checkWritable(path: string): void {
  const existing = existsSync(path) ? statSync(path) : undefined;
  if (existing?.isDirectory()) throw new Error("it is a folder");
  if (existing?.isBlockDevice()) throw new Error("it is a disk");
  if (existing) accessSync(path, constants.W_OK);
  if (existing && !existing.isFile()) return;
  const obstacle = obstacleToWritingIn(dirname(linkTarget(path)));
  if (obstacle) throw new Error(obstacle);
}
