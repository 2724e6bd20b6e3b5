import { bailUnlessGiven, type IsBefore, type RunnerCall } from "../command-line/call.ts";
import { dropFlags, type Flags } from "../command-line/flags.ts";
import { type Word, wordsOf } from "../command-line/words.ts";

export const mochaFlags: Flags = {
  switches: /^(-w|--(watch|inspect|inspectbrk))$/,
  values: /^--(watchfiles|watchignore|watchextensions)$/,
};

export function readMocha(launcher: Word[], words: Word[], isBefore: IsBefore): RunnerCall {
  const { kept, dropped } = dropFlags(words, mochaFlags);
  // Before Mocha 6, a switch cannot be negated.
  const start = isBefore("6.0") ? launcher : [...launcher, ...wordsOf("--no-watch")];
  return {
    runner: "mocha",
    start,
    bail: bailUnlessGiven(kept, "--bail"),
    args: kept,
    takesFiles: "paths",
    nodeArgs: [],
    dropped,
  };
}
