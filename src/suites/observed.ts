// Finds the test runs of a script that the shell reader cannot follow, among the processes that it was seen to start.
import { basename, dirname, isAbsolute, relative } from "node:path";
import type { Options } from "../model/options.ts";
import type { Project } from "../model/project.ts";
import type { Suite } from "../model/suite.ts";
import { managerOf } from "../project/manager.ts";
import { commandLine, type Env, wordsOf } from "../runners/command-line/words.ts";
import { GUARD_FILE } from "../runtime/guard/trace-events.ts";
import { filesReadBy, type TracedProcess, withDescendants } from "../sandbox/trace.ts";
import { isWithin } from "../util/files.ts";
import { silentLog } from "../util/log.ts";
import { pathFrom } from "../util/paths.ts";
import { type Place, placeOf } from "./place.ts";
import { isBuildTool } from "./runs.ts";
import type { Step } from "./step.ts";
import { stepsOfCommand } from "./steps.ts";
import { suitesOfTests } from "./suites.ts";
import { commandTests } from "./tests.ts";

interface ObservedRun {
  suite: Suite;
  startedAt: number;
}

export interface Observed {
  runs: ObservedRun[];
  /** What was read by processes that are neither runners, nor checks, nor compilers. They may be tests too. */
  readByOthers: Set<string>;
}

/** mutest sets these anew in each sandbox, or they differ from one start to the next. */
const volatileVariable =
  /^(PATH|PWD|OLDPWD|INIT_CWD|TMPDIR|TMP|TEMP|_|SHLVL|NODE_PATH|MUTEST_\w+|GIT_(CEILING|CONFIG)_\w+|(NX|TURBO)_\w+|npm_config_\w+)$/i;

/** The name of an installed program, from the path of its script: a link in `.bin`, or a file of its package. */
function programAt(script: string): string | undefined {
  const [, name] = /.*[\\/]node_modules[\\/](?:\.bin[\\/])?(?:@[^\\/]+[\\/])?([^\\/]+)/.exec(script) ?? [];
  if (name === undefined || basename(dirname(script)) === ".bin") return name;
  const file = basename(script).replace(/\.[cm]?js$/, "");
  if (basename(dirname(script)) === "bin" && !/^(index|cli)$/.test(file)) return file;
  return /^(cli|bin)/.test(file) || file === name ? name : undefined;
}

/** The command that would start the same process in any copy of the project. */
function commandOf({ argv: [script = "", ...args], execArgv, cwd }: TracedProcess, copyRoot: string): string {
  const portable = (word: string): string =>
    word.replace(/(?<=^|=)[^=]+$/, (path) =>
      isAbsolute(path) && isWithin(copyRoot, path) ? `./${relative(cwd, path)}` : path,
    );
  const program = execArgv.length === 0 ? programAt(script) : undefined;
  const start = program ? [program] : ["node", ...execArgv, script].filter(Boolean);
  return commandLine(wordsOf(...[...start, ...args].map(portable)));
}

/** The variables that the script gave it, with their paths leading into the project. */
function variablesOf({ env }: TracedProcess, copyRoot: string, root: string): Env {
  const withoutGuard = new RegExp(`--require="[^"]*${GUARD_FILE}" ?`, "g");
  return Object.fromEntries(
    Object.entries(env)
      .map(
        ([name, value = ""]) => [name, value.replace(withoutGuard, "").replaceAll(copyRoot, root)] as const,
      )
      .filter(([name, value]) => !volatileVariable.test(name) && value !== (process.env[name] ?? "")),
  );
}

export function readProcesses(
  processes: TracedProcess[],
  copyRoot: string,
  project: Project,
  options: Options,
): Observed {
  const manager = managerOf(project.root);
  const explained = new Set<TracedProcess>();
  const runs: ObservedRun[] = [];

  // A process is logged before those that it starts, so a runner's own workers are passed over.
  for (const process of processes) {
    if (explained.has(process) || !isWithin(copyRoot, process.cwd)) continue;
    const own = placeOf(project, manager, pathFrom(copyRoot, process.cwd));
    const place: Place = { ...own, env: { ...own.env, ...variablesOf(process, copyRoot, project.root) } };
    const command = commandOf(process, copyRoot);
    // A package manager only passes the work on, and what it starts is logged too.
    const [step]: Step[] = /^(npm|npx|pnpm|yarn|c8|nyc|dotenvx?|env-cmd|cross-env)\b/.test(command)
      ? []
      : stepsOfCommand(command, place);
    if (!step || !(step.kind === "runner" || step.kind === "check" || isBuildTool(step))) continue;
    for (const member of withDescendants([process], processes)) explained.add(member);
    if (step.kind !== "runner") continue;
    const suites = suitesOfTests(commandTests(command, place, step.call.runner), [], options, silentLog);
    runs.push(...suites.map((suite) => ({ suite, startedAt: process.startedAt })));
  }
  return { runs, readByOthers: filesReadBy(processes.filter((each) => !explained.has(each))) };
}
