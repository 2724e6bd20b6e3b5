import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf, usageError } from "../errors.ts";
import { readBlacklist } from "../mutants/blacklist.ts";
import { type Options, reportFormats } from "../options.ts";
import { foldersUp } from "../paths.ts";

interface Output {
  format: (typeof reportFormats)[number];
  /** `-` is standard output. */
  path: string;
}

export function outputsOf(options: Options): Output[] {
  return reportFormats.flatMap((format) => {
    const path = options[format];
    return path === undefined ? [] : [{ format, path: path === "/dev/stdout" ? "-" : path }];
  });
}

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
