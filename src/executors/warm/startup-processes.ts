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
  /** The command of one that may run sources where nothing can be seen. */
  untraceableProcess?: string;
}

const frameworkScript = /[\\/]node_modules[\\/](vitest|tinypool|jest-worker)[\\/]/;
const otherRuntime = /(^|[\s/\\])(bun|bunx|deno|docker|docker-compose|podman)(\.exe)?\s/;
/** It compiles for the process that started it, which is traced. */
export const compilerService = /esbuild(\.exe)? --service/;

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

export function withProcesses(
  { processes, probes, inputs, configFiles }: StartupReply,
  traced: TracedProcess[],
): Omit<Startup, "services"> {
  const isFrameworks = ({ argv: [script = ""] }: TracedProcess): boolean =>
    frameworkScript.test(script) || isWithin(builtPath("runners"), script);
  const started = traced.filter((each) => each.parent === STARTUP && !isFrameworks(each));
  const readByProcesses = new Map(
    withDescendants(started, traced).flatMap((each) =>
      [...each.reads].map((file) => [file, commandOf(each)] as const),
    ),
  );
  const untraceableProcess = processes.find((each) => isUntraceable(each, traced))?.command;
  return { probes, inputs, configFiles, readByProcesses, untraceableProcess };
}
