// How to start a runner on some of its test files only.
import { FILES } from "../model/suite.ts";
import type { RunnerCall } from "../runners/command-line/call.ts";
import { flagName } from "../runners/command-line/flags.ts";
import { type Word, wordsOf } from "../runners/command-line/words.ts";

/** The word after any other flag is taken for its value. If it names files instead, the run is only slower. */
const switches =
  /^--(recursive|exit|bail|parallel|colors?|checkleaks|fulltrace|serial|verbose|failfast|testonly|testforceexit)$/;

function isOperand(word: Word, index: number, words: Word[]): boolean {
  const before = words[index - 1];
  const isValue =
    flagName(before) && !switches.test(flagName(before)) && !/^--no-|=/.test(before?.text ?? "");
  return !flagName(word) && !isValue;
}

/** The arguments with `FILES` in place of those that choose test files. Undefined when that cannot be done safely. */
export function argsForFiles({ takesFiles, runner, args }: RunnerCall): Word[] | undefined {
  if (!takesFiles || args.some(({ text }) => text === "--")) return undefined;
  const files: Word = { text: FILES, glob: FILES };
  const flags = args.filter((...each) => !isOperand(...each));
  // In place of the script's own filter, ours might match a file that the script leaves out.
  if (takesFiles === "filters" && flags.length < args.length) return undefined;
  if (runner === "node") return [...flags, files];
  return [...(runner === "jest" ? wordsOf("--runTestsByPath") : []), files, ...flags];
}
