import { bailUnlessGiven, type RunnerCall } from "../command-line/call.ts";
import { dropFlags, type Flags } from "../command-line/flags.ts";
import { type Word, wordsOf } from "../command-line/words.ts";

export const jestFlags: Flags = {
  switches:
    /^(-u|-o|-f|--(ci|watch|watchall|updatesnapshot|coverage|collectcoverage|notify|onlychanged|onlyfailures|lastcommit|changedfileswithancestor))$/,
  values: /^--(collectcoveragefrom|coveragedirectory|coverageprovider|coveragethreshold|changedsince)$/,
  lists: /^--(coveragereporters|coveragepathignorepatterns)$/,
};

export function readJest(launcher: Word[], words: Word[]): RunnerCall {
  const apart = words.flatMap((word) =>
    /^-[biueof]{2,}$/.test(word.text)
      ? wordsOf(...Array.from(word.text.slice(1), (flag) => `-${flag}`))
      : word,
  );
  const { kept, dropped } = dropFlags(apart, jestFlags);
  return {
    runner: "jest",
    start: [...launcher, ...wordsOf("--ci", "--coverage=false", "--watchAll=false")],
    bail: bailUnlessGiven(kept, "--bail"),
    args: kept,
    takesFiles: "filters",
    nodeArgs: [],
    dropped: dropped.filter((flag) => flag !== "--ci"),
  };
}
