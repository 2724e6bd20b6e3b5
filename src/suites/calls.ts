import picomatch from "picomatch";
import { firstOperand } from "../runners/command-line/flags.ts";
import { programOf, textsOf, type Word } from "../runners/command-line/words.ts";
import { orElse } from "../util/disk.ts";
import type { Place } from "./place.ts";
import { parseScript } from "./shell.ts";

/** A call of one of the package's own scripts. */
export interface ScriptCall {
  name: string;
  args: Word[];
  /** Whether its pre- and post-script run too. */
  hooks: boolean;
}

/** Flags of a package manager that do not change what a script does. */
const harmless = /^(-s|-q|--silent|--quiet|--sequential|--if-present|--no-color|--color|--loglevel=\w+)$/;
const listFlags =
  /^(-[spclnS]+|--(serial|sequential|parallel|silent|continue-on-error|print-label|print-name|aggregate-output))$/;

/** The scripts that a command runs, when that is all it does. */
export function readCalls(
  words: Word[],
  place: Place,
): { calls: ScriptCall[]; parallel: boolean } | undefined {
  const program = programOf(words[0]);
  const args = words.slice(1);
  if (/^(run-s|run-p|npm-run-all2?)$/.test(program)) {
    const calls = readList(args, place);
    const parallel = program === "run-p" || args.some((word) => /^(-\w*p\w*|--parallel)$/.test(word.text));
    return calls && { calls, parallel };
  }
  const call = readCall(program, args, place);
  const pattern = call && program === "pnpm" ? patternIn(call.name) : undefined;
  if (call && pattern) {
    const names = [...place.manifest.scripts.keys()].filter((name) => pattern.test(name));
    return { calls: names.map((name) => ({ ...call, name })), parallel: true };
  }
  if (call && place.manifest.scripts.has(call.name)) return { calls: [call], parallel: false };
  return call && textsOf(args).includes("--if-present") ? { calls: [], parallel: false } : undefined;
}

/** pnpm takes a name between slashes as a regular expression, and runs the scripts that match side by side. */
function patternIn(name: string): RegExp | undefined {
  const source = /^\/(.+)\/$/.exec(name)?.[1];
  return source === undefined ? undefined : orElse(() => new RegExp(source), undefined);
}

function readCall(program: string, words: Word[], place: Place): ScriptCall | undefined {
  if (program === "npm") return readNpm(words);
  if (program === "nr") return readCall("pnpm", [{ text: "run" }, ...words], place);
  if (program === "vp" && words[0]?.text === "run") return readCall("pnpm", words, place);
  if (program === "node") {
    const [flag, name, dashes] = textsOf(words);
    const plain = flag === "--run" && (dashes ?? "--") === "--";
    return plain && name !== undefined ? { name, args: words.slice(3), hooks: false } : undefined;
  }
  if (!/^(pnpm|yarn|bun)$/.test(program)) return undefined;
  const rest = withoutHarmless(words);
  const explicit = /^(run|run-script)$/.test(rest[0]?.text ?? "");
  const [name, ...args] = explicit ? withoutHarmless(rest.slice(1)) : rest;
  if (!name || name.text.startsWith("-") || (program === "bun" && !explicit)) return undefined;
  const modernYarn = program === "yarn" && place.manager.modernYarn;
  // pnpm and later Yarns hand a `--` on to the script.
  const strips = program !== "pnpm" && !modernYarn && args[0]?.text === "--";
  return { name: name.text, args: args.slice(strips ? 1 : 0), hooks: !modernYarn };
}

function readNpm(words: Word[]): ScriptCall | undefined {
  const dashes = textsOf(words).indexOf("--");
  const own = (dashes < 0 ? words : words.slice(0, dashes)).filter((word) => !harmless.test(word.text));
  if (own.some((word) => word.text.startsWith("-"))) return undefined;
  const [command, ...rest] = [...own, ...(dashes < 0 ? [] : words.slice(dashes + 1))];
  if (/^(test|t|tst)$/.test(command?.text ?? "")) return { name: "test", args: rest, hooks: true };
  const [name, ...args] = rest;
  return name && /^(run|run-script)$/.test(command?.text ?? "")
    ? { name: name.text, args, hooks: true }
    : undefined;
}

function withoutHarmless(words: Word[]): Word[] {
  const end = firstOperand(words, () => false);
  return words.filter((word, index) => index >= end || !harmless.test(word.text));
}

/** The arguments of npm-run-all: patterns of names, in which `:` is what `/` is in paths, each with its arguments. */
function readList(words: Word[], place: Place): ScriptCall[] | undefined {
  const calls: ScriptCall[] = [];
  for (const { text } of words.filter((word) => !listFlags.test(word.text))) {
    const [pattern = "", rest = ""] = text.split(/ (.*)/);
    if (/^[-!]|^$/.test(pattern) || /\{[\d@*%]/.test(rest)) return undefined;
    const matches = picomatch(pattern.replaceAll(":", "/").replace(/\/\*\*$/, "/**/*"));
    const names = [...place.manifest.scripts.keys()].filter((name) => matches(name.replaceAll(":", "/")));
    const [command, ...more] = parseScript(`npm run script ${rest}`, {}) ?? [];
    const call = command && more.length === 0 ? readNpm(command.words.slice(1)) : undefined;
    if (!call || names.length === 0) return undefined;
    calls.push(...names.map((name) => ({ name, args: call.args, hooks: !place.manager.modernYarn })));
  }
  return calls;
}
