import type { RunnerCall } from "../runners/command-line/call.ts";
import { firstOperand, flagName } from "../runners/command-line/flags.ts";
import {
  commandLine,
  type Env,
  programOf,
  textsOf,
  type Word,
  wordsOf,
} from "../runners/command-line/words.ts";
import { readFramework } from "./frameworks.ts";

/** The flags of Node and tsx whose value may be the next word. */
const valueFlags =
  /^(-r|-C|-e|-p|--(eval|print|run|require|import|loader|experimentalloader|conditions|envfile|envfileifexists|disablewarning|disableproto|unhandledrejections|dnsresultorder|icudatadir|inputtype|title|redirectwarnings|maxhttpheadersize|localstoragefile|experimentalspecifierresolution|experimentaldefaulttype|experimentalconfigfile|(experimental)?testisolation|watchpath|tsconfig|test(concurrency|namepattern|skippattern|reporter|reporterdestination|shard|timeout|globalsetup|rerunfailures|coverage.*)))$/;
const coverageFlags = /^--(experimentaltestcoverage|testcoverage.*)$/;
const droppedFlags = /^--(watch.*|inspect.*|testupdatesnapshots|testrerunfailures)$/;
const runnerFlags = /^--(test.+|experimentaltestisolation)$/;
const runnerScript =
  /(?:^|\/)node_modules\/(?:\.bin\/(\w+)|(jest|mocha)(?:-cli)?\/bin\/_?\2(?:\.js)?|(vitest)\/(?:vitest\.mjs|dist\/cli(?:-wrapper)?\.m?js))$/;

/** Reads a call of `node` or `tsx` that runs Node's own test runner, or the script of another. */
export function readNode([program, ...words]: Word[], dir: string): RunnerCall | undefined {
  if (!program) return undefined;
  const end = firstOperand(words, (flag) => valueFlags.test(flag));
  const operands = words.slice(end);
  const all = groupFlags(words.slice(0, end));
  // A reporter may write into a folder that only the coverage run makes.
  const measures = all.some(([flag]) => coverageFlags.test(flagName(flag)));
  const unwanted = ([flag]: Word[]): boolean =>
    [coverageFlags, droppedFlags, ...(measures ? [/^--testreporter/] : [])].some((kind) =>
      kind.test(flagName(flag)),
    );
  const dropped = all.filter(unwanted).map(commandLine);
  const flags = all.filter((group) => !unwanted(group));
  const forRunner = flags.filter(([flag]) => runnerFlags.test(flagName(flag))).flat();
  const forNode = flags.filter(([flag]) => !runnerFlags.test(flagName(flag)));
  const { nodeArgs, env } = nodeSettings(programOf(program), forNode);

  if (flags.some(([flag]) => flag?.text === "--test")) {
    const start = [program, ...forNode.filter(([flag]) => flag?.text !== "--").flat()];
    const args = [...forRunner, ...operands];
    return { runner: "node", start, bail: [], args, takesFiles: "paths", nodeArgs, env, dropped };
  }
  const match = runnerScript.exec(operands[0]?.text.replaceAll("\\", "/") ?? "");
  const launcher = [program, ...flags.flat(), ...operands.slice(0, 1)];
  const call =
    match && readFramework(match[1] ?? match[2] ?? match[3] ?? "", launcher, operands.slice(1), dir);
  if (!call) return undefined;
  return { ...call, nodeArgs, env: { ...env, ...call.env }, dropped: [...dropped, ...call.dropped] };
}

/** Each flag with its value. */
function groupFlags(words: Word[]): Word[][] {
  const groups: Word[][] = [];
  for (const word of words) {
    if (flagName(word)) groups.push([word]);
    else groups.at(-1)?.push(word);
  }
  return groups;
}

/** What plain Node needs to do the same: tsx is Node with a loader, which takes its settings from variables. */
function nodeSettings(program: string, flags: Word[][]): { nodeArgs: string[]; env: Env } {
  const args = program === "tsx" ? wordsOf("--import", "tsx") : [];
  const env: Env = {};
  for (const group of flags) {
    const [flag = "", value = flag.slice(flag.indexOf("=") + 1)] = textsOf(group);
    if (flagName(group[0]) === "--tsconfig") env.TSX_TSCONFIG_PATH = value;
    else if (flag === "--no-cache") env.TSX_DISABLE_CACHE = "1";
    else if (flag !== "--test" && flag !== "--") args.push(...group);
  }
  return { nodeArgs: textsOf(args), env };
}
