import { installedVersion } from "../project/installed.ts";
import { bailUnlessGiven, type IsBefore, type RunnerCall } from "../runners/command-line/call.ts";
import { dropFlags, type Flags } from "../runners/command-line/flags.ts";
import { commandLine, type Word, wordsOf } from "../runners/command-line/words.ts";
import { versionRefusal } from "../runners/host/framework.ts";
import { runnerPackages, runners } from "../runners/index.ts";
import { jestFlags } from "../runners/jest/command.ts";
import { mochaFlags } from "../runners/mocha/command.ts";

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
  {
    start: /^ava$/,
    drop: { switches: /^(-w|-u|--watch|--updatesnapshots)$/ },
    bail: "--fail-fast",
    takesFiles: "paths",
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

/** Reads a call of `program` in `dir`, which the words of `launcher` start. Undefined when it is no run of tests. */
export function readFramework(
  program: string,
  launcher: Word[],
  words: Word[],
  dir: string,
): RunnerCall | undefined {
  const framework = runnerPackages.find(({ programs }) => programs.includes(program));
  if (framework) {
    const version = installedVersion(dir, framework.name);
    const isBefore: IsBefore = (other) =>
      !!version && version.localeCompare(other, "en", { numeric: true }) < 0;
    const call = framework.read(launcher, words, isBefore);
    const swapReason = version && versionRefusal(framework, version);
    return call && swapReason
      ? { ...call, swapReason, swapAdvice: "A version in that range avoids it." }
      : call;
  }
  const own = Object.values(runners).find(({ command }) => command?.program === program);
  if (own?.command && words[0]?.text === "test") {
    const call = own.command.read([...launcher, words[0]], words.slice(1));
    return own.warm ? call : { ...call, swapReason: `\`${program} test\` has no warm engine` };
  }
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
