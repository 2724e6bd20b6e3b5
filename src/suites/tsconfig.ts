import { dirname, join, resolve } from "node:path";
import { isRecord } from "../project/manifest.ts";
import { compilerOptions, readTsconfig } from "../project/tsconfig.ts";
import { firstOperand, flagName, isOn } from "../runners/command-line/flags.ts";
import { textsOf, type Word } from "../runners/command-line/words.ts";
import { isFile } from "../util/disk.ts";

/** Whether `tsc` with these arguments is known to write no JavaScript. */
export function onlyChecksTypes(args: Word[], dir: string): boolean {
  if (isOn(args, /^--(noemit|emitdeclarationonly)$/)) return true;
  if (args.some((word) => /^--(noemit|emitdeclarationonly)$/.test(flagName(word)))) return false;
  const texts = textsOf(args);
  if (isOn(args, /^(-b|--build)$/)) {
    const projects = texts.filter((text) => !text.startsWith("-"));
    return (projects.length > 0 ? projects : ["."]).every((path) =>
      buildsNothing(configAt(resolve(dir, path)), []),
    );
  }
  if (firstOperand(args, (flag) => /^(-p|--project)$/.test(flag)) < args.length) return false;
  const flag = texts.findIndex((text) => text === "-p" || text === "--project");
  return emitsNothing(configAt(resolve(dir, flag < 0 ? "." : (texts[flag + 1] ?? "."))));
}

function emitsNothing(path: string): boolean {
  const options = compilerOptions(path);
  return options.noEmit === true || options.emitDeclarationOnly === true;
}

function buildsNothing(path: string, seen: string[]): boolean {
  if (seen.includes(path)) return true;
  const { files, include, references } = readTsconfig(path);
  const empty = Array.isArray(files) && files.length === 0 && include === undefined;
  return (
    (empty || emitsNothing(path)) &&
    (Array.isArray(references) ? references : []).every(
      (reference) =>
        isRecord(reference) &&
        buildsNothing(configAt(resolve(dirname(path), String(reference.path))), [...seen, path]),
    )
  );
}

function configAt(path: string): string {
  return isFile(path) ? path : join(path, "tsconfig.json");
}
