// A config or a global set-up may start processes, to ask git or to build a project graph. They run once, so what
// matters is whether they take in a source: a later mutant of it would never reach them.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Service } from "../../model/service.ts";
import type { StartedProcess, StartupReply } from "../../runtime/core/protocol.ts";
import { STARTUP } from "../../runtime/guard/trace-events.ts";
import { probesIn } from "../../runtime/probes/names.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";
import { type TracedProcess, withDescendants } from "../../sandbox/trace.ts";
import { orElse } from "../../util/disk.ts";
import { isWithin } from "../../util/files.ts";
import { builtPath } from "../../util/version.ts";

/** What a worker says of its start-up, and what the sandbox shows of the processes in it. */
export interface Startup extends Omit<StartupReply, "processes" | "conversation"> {
  /** Those that the global set-up has used. */
  services: Service[];
  /** Files that those processes read, each with the process's command. */
  readByProcesses: ReadonlyMap<string, string>;
  /** Whether one of them is still running. A test may wait for what that does. */
  leavesProcess?: boolean;
  /** The command of one that may run sources where nothing can be seen. */
  untraceableProcess?: string;
}

const frameworkScript = /[\\/]node_modules[\\/](vitest|tinypool|jest-worker)[\\/]/;
const otherRuntime = /(^|[\s/\\])(bun|bunx|deno|docker|docker-compose|podman)(\.exe)?\s/;
/** It compiles for the process that started it, which is traced. */
export const compilerService = /esbuild(\.exe)? --service/;

/** It reads the sources only to compare them. */
const git = /^(\S*sh -c )?git [^;&|]*$/;

const commandOf = ({ argv }: TracedProcess): string => ["node", ...argv].join(" ");

function isUntraceable({ command, runningAs }: StartedProcess, traced: TracedProcess[]): boolean {
  if (otherRuntime.test(command)) return true;
  if (runningAs === undefined || compilerService.test(command)) return false;
  return !traced.some(({ id, ppid }) => id === String(runningAs) || ppid === runningAs);
}

/** The probes in what the start-up has written, as when it builds the sources for a test to start. */
export function probesInWrittenFiles(sandbox: Sandbox): number[] {
  const textOf = (file: string): string => orElse(() => readFileSync(join(sandbox.root, file), "latin1"), "");
  return sandbox.writtenFiles().flatMap((file) => probesIn(textOf(file)));
}

/** `opened` are the targets that something besides the framework has read meanwhile. Without access times, all are. */
export function withProcesses(
  { processes, probes, inputs, configFiles }: StartupReply,
  traced: TracedProcess[],
  opened: string[] = [],
): Omit<Startup, "services"> {
  const isFrameworks = ({ argv: [script = ""] }: TracedProcess): boolean =>
    frameworkScript.test(script) || isWithin(builtPath("runners"), script);
  const started = traced.filter((each) => each.parent === STARTUP && !isFrameworks(each));
  const other = processes.find(({ command }) => !compilerService.test(command) && !git.test(command));
  const readByProcesses = new Map([
    ...(other ? opened.map((file) => [file, other.command] as const) : []),
    ...withDescendants(started, traced).flatMap((each) =>
      [...each.reads].map((file) => [file, commandOf(each)] as const),
    ),
  ]);
  const untraceableProcess = processes.find((each) => isUntraceable(each, traced))?.command;
  const leavesProcess = processes.some(
    ({ command, runningAs }) => runningAs && !compilerService.test(command),
  );
  return { probes, inputs, configFiles, readByProcesses, leavesProcess, untraceableProcess };
}
