import { type FrameworkName, versionRefusal } from "../model/warm-versions.ts";
import { installedVersion } from "../project/installed.ts";
import { dropFlags, firstOperand, flagName, type Flags, isOn } from "./flags.ts";
import type { RunnerCall } from "./step.ts";
import { commandLine, type Word, wordsOf } from "./words.ts";

// Besides watching, coverage and snapshots, these drop the flags that pick tests by git: a sandbox has no history.
const vitestFlags: Flags = {
  switches:
    /^(-w|-u|--(run|watch|update|ui|open|standalone|coverage|typecheck|typecheck\.(enabled|allowjs|ignoresourceerrors)|coverage\.(enabled|all|clean|cleanonrerun|reportonfailure|allowexternal|skipfull|excludeafterremap|thresholds\.(100|perfile))))$/,
  values: /^--(coverage\..*|typecheck\..*|changed|api|api\..*|inspect|inspectbrk)$/,
};
const vitestSwitches =
  /^--(globals|dom|isolate|passwithnotests|allowonly|fileparallelism|logheapusage|hideskippedtests|color)$/;

const jestFlags: Flags = {
  switches:
    /^(-u|-o|-f|--(ci|watch|watchall|updatesnapshot|coverage|collectcoverage|notify|onlychanged|onlyfailures|lastcommit|changedfileswithancestor))$/,
  values: /^--(collectcoveragefrom|coveragedirectory|coverageprovider|coveragethreshold|changedsince)$/,
  lists: /^--(coveragereporters|coveragepathignorepatterns)$/,
};

const mochaFlags: Flags = {
  switches: /^(-w|--(watch|inspect|inspectbrk))$/,
  values: /^--(watchfiles|watchignore|watchextensions)$/,
};

interface OtherRunner extends Pick<RunnerCall, "takesFiles"> {
  /** The words that start it. */
  start: RegExp;
  drop?: Flags;
  add?: string[];
  /** The flag that stops it at the first failure. */
  bail?: string;
}

/** Runners without a warm engine. */
const otherRunners: OtherRunner[] = [
  {
    start: /^(react-scripts|react-app-rewired|craco) test$/,
    drop: jestFlags,
    add: ["--ci", "--coverage=false", "--watchAll=false"],
    bail: "--bail=1",
    takesFiles: "filters",
  },
  { start: /^ng test$/, drop: { switches: /^--(watch|codecoverage|coverage)$/ }, add: ["--watch=false"] },
  {
    start: /^ava$/,
    drop: { switches: /^(-w|-u|--watch|--updatesnapshots)$/ },
    bail: "--fail-fast",
    takesFiles: "paths",
  },
  {
    start: /^bun test$/,
    drop: { switches: /^(-u|--(watch|hot|coverage|updatesnapshots))$/, values: /^--coverage(reporter|dir)$/ },
    bail: "--bail=1",
    takesFiles: "filters",
  },
  {
    start: /^playwright test$/,
    drop: { switches: /^--ui$/, values: /^(-u|--updatesnapshots)$/ },
    bail: "--max-failures=1",
    takesFiles: "filters",
  },
  { start: /^ts-mocha$/, drop: mochaFlags, bail: "--bail", takesFiles: "paths" },
  {
    start: /^tap$/,
    drop: {
      switches: /^--(100|checkcoverage|snapshot)$/,
      values: /^--(lines|branches|functions|statements)$/,
    },
  },
  { start: /^(tape|uvu|jasmine|qunit|borp|karma start|cypress run|deno test|web-test-runner|wtr)$/ },
];

/** Whether the installed release is older than a version. */
type IsBefore = (version: string) => boolean;
type Reader = (launcher: Word[], words: Word[], isBefore: IsBefore) => RunnerCall | undefined;

/** Reads a call of `program` in `dir`, which the words of `launcher` start. Undefined when it is no run of tests. */
export function readFramework(
  program: string,
  launcher: Word[],
  words: Word[],
  dir: string,
): RunnerCall | undefined {
  function readInstalled(framework: FrameworkName, read: Reader): RunnerCall | undefined {
    const version = installedVersion(dir, framework);
    const isBefore: IsBefore = (other) =>
      !!version && version.localeCompare(other, "en", { numeric: true }) < 0;
    const call = read(launcher, words, isBefore);
    const swapReason = version && versionRefusal(framework, version);
    return call && swapReason
      ? { ...call, swapReason, swapAdvice: "A version in that range avoids it." }
      : call;
  }

  if (program === "vitest") return readInstalled("vitest", readVitest);
  if (program === "jest") return readInstalled("jest", readJest);
  if (program === "mocha" || program === "_mocha") return readInstalled("mocha", readMocha);
  for (const { start: pattern, drop = {}, add = [], bail, takesFiles } of otherRunners) {
    const length = pattern.test(program) ? 0 : 1;
    if (length > 0 && !pattern.test(`${program} ${words[0]?.text}`)) continue;
    const start = [...launcher, ...words.slice(0, length)];
    const { kept, dropped } = dropFlags(words.slice(length), drop);
    const swapReason = `\`${commandLine(start)}\` has no warm engine`;
    const args = [...kept, ...wordsOf(...add)];
    return {
      runner: "command",
      start,
      bail: bail ? bailUnlessGiven(kept, bail) : [],
      args,
      takesFiles,
      nodeArgs: [],
      dropped,
      swapReason,
    };
  }
  return undefined;
}

function readVitest(launcher: Word[], words: Word[], isBefore: IsBefore): RunnerCall | undefined {
  const takesValue = (flag: string): boolean =>
    !vitestSwitches.test(flag) && !vitestFlags.switches?.test(flag);
  const at = firstOperand(words, takesValue);
  const command = words[at - 1]?.text === "--" ? "" : (words[at]?.text ?? "");
  if (/^(related|bench|list|init)$/.test(command)) return undefined;
  const rest = (/^(run|watch|dev)$/.test(command) ? words.toSpliced(at, 1) : words).filter(
    (word, index, all) =>
      !(/^(all|new|none)$/.test(word.text) && /^(-u|--update)$/.test(all[index - 1]?.text ?? "")),
  );
  const { kept, dropped } = dropFlags(rest, vitestFlags);
  const browser = isOn(kept, /^--browser(\.enabled)?$/);
  // Vitest 0 and early releases of 1 take the "false" of `--coverage.enabled=false` for a string, which is true.
  const noCoverage = isBefore("2.0") ? "--no-coverage" : "--coverage.enabled=false";
  const noTypeTests = isBefore("1.0") ? [] : ["--typecheck.enabled=false"];
  return {
    runner: "vitest",
    start: [...launcher, ...wordsOf("run", noCoverage, ...noTypeTests, "--no-update")],
    bail: isBefore("0.31") ? [] : bailUnlessGiven(kept, "--bail=1"),
    args: kept,
    takesFiles: "filters",
    nodeArgs: [],
    // Vitest has no flag like Jest's --ci, so these hold whatever the script says.
    env: { CI: "true", UPDATE_SNAPSHOT: "" },
    dropped: dropped.filter((flag) => flag !== "--run"),
    swapReason: browser ? "Vitest runs the tests in a browser" : undefined,
  };
}

function readJest(launcher: Word[], words: Word[]): RunnerCall {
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

function readMocha(launcher: Word[], words: Word[], isBefore: IsBefore): RunnerCall {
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

function bailUnlessGiven(args: Word[], flag: string): Word[] {
  return args.some((word) => /^(-b|-x|--(bail|failfast|maxfailures))$/.test(flagName(word)))
    ? []
    : wordsOf(flag);
}
