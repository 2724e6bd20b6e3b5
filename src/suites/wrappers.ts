import { createRequire } from "node:module";
import { join } from "node:path";
import { readText } from "../model/source.ts";
import { installedProgram } from "../project/installed.ts";
import { dropFlags, firstOperand, flagName } from "../runners/command-line/flags.ts";
import { programOf, textsOf, type Word, wordsOf } from "../runners/command-line/words.ts";
import { isFile, orElse } from "../util/disk.ts";
import { isCheck, isFanOut } from "./checks.ts";
import type { Place } from "./place.ts";
import type { Command } from "./shell.ts";

/** A command that only starts another. */
interface Wrapped {
  inner: Command;
  /** The words that must still come before the inner command. */
  kept?: Word[];
  /** Whether the wrapper is there to measure coverage. */
  measures?: boolean;
}

const knownPrograms = /^(node|npm|npx|pnpm|yarn|bun|env|tsx|vitest|jest|_?mocha)$/;
const coverageValues =
  /^(-[rxneoic]|--(reporter|exclude|include|extension|reports?dir|tempdir|tempdirectory|src|config|nycrcpath|require|cwd|lines|functions|branches|statements))$/;
const nycConfigs = [
  ".nycrc",
  ".nycrc.json",
  ".nycrc.yml",
  ".nycrc.yaml",
  "nyc.config.js",
  "nyc.config.cjs",
  "nyc.config.mjs",
];

export function unwrap(command: Command, place: Place): Wrapped | undefined {
  const program = programOf(command.words[0]);
  if (program === "env" || program === "cross-env") return unwrapVariables(command, program);
  // Vite+ hands its arguments to Vitest.
  if (program === "vp" && command.words[1]?.text === "test" && installedProgram(place.path, "vitest"))
    return { inner: { ...command, words: [...wordsOf("vitest"), ...command.words.slice(2)] } };
  if (program === "c8" || program === "nyc") return unwrapCoverage(command, place);
  if (/^(dotenv|dotenvx|env-cmd|xvfb-run)$/.test(program)) {
    const at = command.words.findIndex((word) => knownPrograms.test(programOf(word)));
    if (at < 0) return undefined;
    return { inner: { ...command, words: command.words.slice(at) }, kept: command.words.slice(0, at) };
  }
  const words = launched(command.words);
  if (!words) return undefined;
  // What is not installed, the launcher may fetch or have as a command of its own.
  return isProgram(words, place) || isCheck(words, place) || isFanOut(words, place)
    ? { inner: { ...command, words } }
    : undefined;
}

function isProgram(words: Word[], place: Place): boolean {
  const name = programOf(words[0]);
  return (
    knownPrograms.test(name) ||
    installedProgram(place.path, name) !== undefined ||
    (!!place.manager.plugAndPlay && place.manifest.dependencies.has(name))
  );
}

/** The command after `npx`, `pnpm exec`, `yarn` and the like. */
function launched(words: Word[]): Word[] | undefined {
  const launcher =
    /^(npx|bunx|npm (exec|x)|pnpm( exec)?|yarn( exec| run)?)( (-y|-s|--(yes|no|no-install|silent|offline)?))*(?= [^-])/;
  const texts = textsOf(words).map((text) => text.replaceAll(" ", "_"));
  const start = launcher.exec(texts.join(" "))?.[0].split(" ");
  if (!start) return undefined;
  const rest = words.slice(start.length);
  if (start[0] !== "npm" || start.includes("--")) return rest;
  // `npm exec` takes the flags before a `--` for its own.
  const flag = rest.findIndex((word) => flagName(word));
  return flag < 0 ? rest : rest[flag]?.text === "--" ? rest.toSpliced(flag, 1) : undefined;
}

function unwrapVariables(command: Command, program: string): Wrapped | undefined {
  const env = { ...command.env };
  const words = command.words.slice(1);
  for (let match; (match = /^([A-Za-z_]\w*)=([^]*)$/.exec(words[0]?.text ?? "")); words.shift()) {
    const [, name = "", value = ""] = match;
    env[name] = program === "env" ? value : value.replace(/^(["'])(.*)\1$/, "$2");
  }
  // cross-env reads variables, quotes and backslashes once more.
  const readAgain = [
    ...command.words.filter((word) => word.text.includes("$")),
    ...words.filter((word) => /['\\]/.test(word.text)),
  ];
  if (words.length === 0 || flagName(words[0]) || (program === "cross-env" && readAgain.length > 0))
    return undefined;
  return { inner: { env, words } };
}

function unwrapCoverage({ env, words }: Command, place: Place): Wrapped | undefined {
  const at = 1 + firstOperand(words.slice(1), (flag) => coverageValues.test(flag));
  const inner = { env, words: words.slice(at) };
  // After a flag that is not known here, a word that names no program may be that flag's value.
  const sure = !/^-[^=]+$/.test(words[at - 1]?.text ?? "") || isProgram(inner.words, place);
  if (!sure || /^(instrument|)$/.test(programOf(inner.words[0]))) return undefined;
  const modules = programOf(words[0]) === "c8" ? [] : nycModules(words.slice(1, at), place);
  if (modules?.length === 0) return { inner, measures: true };
  const [program, ...args] = inner.words;
  if (modules && program && /^(_?mocha|node)$/.test(programOf(program))) {
    const requires = wordsOf(...modules.flatMap((each) => ["--require", each]));
    return { inner: { env, words: [program, ...requires, ...args] }, measures: true };
  }
  const flags = dropFlags(words.slice(1, at), { switches: /^--checkcoverage$/ }).kept;
  return { inner, kept: [...words.slice(0, 1), ...wordsOf("--check-coverage=false"), ...flags] };
}

/** What nyc loads before the tests, such as ts-node. Undefined when only nyc itself can tell. */
function nycModules(flags: Word[], place: Place): string[] | undefined {
  if (flags.some((word) => flagName(word) === "--nycrcpath")) return undefined;
  const given = textsOf(flags).flatMap((text, at, all) =>
    /^(-i|--require)$/.test(text) ? (all[at + 1] ?? []) : (/^--require=(.*)/.exec(text)?.slice(1) ?? []),
  );
  const file = nycConfigs.map((name) => join(place.path, name)).find(isFile);
  const text = file ? readText(file) : JSON.stringify(place.manifest.fields.nyc ?? {});
  if (/\bextends\b(?!\W+@istanbuljs\/nyc-config-typescript)/.test(text)) return undefined;
  if (given.length > 0 || !/\brequire\b(?!\()/.test(text)) return given;
  const { parse } = createRequire(import.meta.url)("yaml") as typeof import("yaml");
  const listed: unknown[] = file?.endsWith("js") ? [null] : [orElse(() => parse(text).require, null)].flat();
  return listed.every((each) => typeof each === "string") ? listed : undefined;
}
