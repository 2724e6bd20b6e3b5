import { dirname, join, resolve } from "node:path";
import { isFile } from "../../disk.ts";
import { readText } from "../../mutants/source.ts";
import { foldersUp } from "../../paths.ts";
import { isRecord } from "../../project/manifest.ts";
import { firstOperand, flagName, isOn } from "./flags.ts";
import { textsOf, type Word } from "./words.ts";

type Json = Record<string, unknown>;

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

/** The compiler options of a config, with those that it inherits. */
export function compilerOptions(path: string, seen: string[] = []): Json {
  if (seen.includes(path)) return {};
  const config = readConfig(path);
  const inherited = [config.extends].flat().flatMap((base) => {
    const found = typeof base === "string" ? findBase(dirname(path), base) : undefined;
    return found ? [compilerOptions(found, [...seen, path])] : [];
  });
  return Object.assign({}, ...inherited, isRecord(config.compilerOptions) ? config.compilerOptions : {});
}

function emitsNothing(path: string): boolean {
  const options = compilerOptions(path);
  return options.noEmit === true || options.emitDeclarationOnly === true;
}

function buildsNothing(path: string, seen: string[]): boolean {
  if (seen.includes(path)) return true;
  const { files, include, references } = readConfig(path);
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

function findBase(dir: string, base: string): string | undefined {
  const paths = base.startsWith(".")
    ? [resolve(dir, base)]
    : foldersUp(dir).map((up) => resolve(up, "node_modules", base));
  return paths.flatMap((path) => [path, `${path}.json`, join(path, "tsconfig.json")]).find(isFile);
}

/** JSON with comments and trailing commas. A broken file says nothing here; the compiler reports it. */
function readConfig(path: string): Json {
  try {
    const json = readText(path)
      .replaceAll(/("(?:[^"\\]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g, "$1")
      .replaceAll(/("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])/g, "$1");
    const config: unknown = JSON.parse(json);
    return isRecord(config) ? config : {};
  } catch {
    return {};
  }
}
