import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { type Options, outputsOf } from "../model/options.ts";
import { readBlacklist } from "../mutants/blacklist.ts";
import { messageOf, usageError } from "../util/errors.ts";
import { foldersUp } from "../util/paths.ts";

/** Refuses now what would otherwise fail, or do harm, after the run. It writes nothing. */
export function checkOutputs(options: Options): void {
  for (const { format, path } of outputsOf(options)) {
    if (path === "-") continue;
    if (path === options.configFile || options.blacklist.includes(path)) {
      throw usageError(`--${format} would overwrite ${path}, which mutest reads. Name another file.`);
    }
    checkPath(`--${format}`, path);
  }
  if (options.writeBlacklist !== undefined) {
    checkPath("--write-blacklist", options.writeBlacklist);
    if (existsSync(options.writeBlacklist)) readBlacklist(options.writeBlacklist);
  }
}

function checkPath(flag: string, path: string): void {
  const obstacle = obstacleTo(path);
  if (obstacle) throw usageError(`Cannot write ${flag} ${path}: ${obstacle}. Name another file.`);
}

function obstacleTo(path: string): string | undefined {
  try {
    const folder = foldersUp(dirname(path)).find((dir) => existsSync(dir)) ?? dirname(path);
    if (!statSync(folder).isDirectory()) return `${folder} is not a folder`;
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) return "it is a folder";
    if (existing) accessSync(path, constants.W_OK);
    if (!existing || existing.isFile()) accessSync(folder, constants.W_OK);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
