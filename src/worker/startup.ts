import type { ChildProcess } from "node:child_process";
import { logInput, needsLogging } from "./input-log.ts";
import { isRunning, observeIo, projectPath } from "./io.ts";
import { listenToProbes } from "./probe-target.ts";
import type { StartRequest, StartupReply } from "./protocol.ts";
import { currentReader } from "./reader.ts";
import { watchVariables } from "./variables.ts";

/** Notes what this process does with the project while no unit runs in it. The result reads the notes. */
export function watchStartup(start: StartRequest, ownFiles: RegExp): (configFiles: string[]) => StartupReply {
  const probes = new Set<number>();
  const inputs = new Set<string>();
  const started: { child?: ChildProcess; command: string }[] = [];
  let shared: string | undefined;

  watchVariables(ownFiles);
  listenToProbes({ hit: (probe) => probes.add(probe), loop() {} });
  observeIo(start, ownFiles, {
    // A framework lists and stats the whole project to find tests, which says nothing of what it depends on.
    read(file, content) {
      if (content) inputs.add(file);
      if (needsLogging(file) && currentReader(ownFiles).isForProject) logInput(file);
    },
    wrote() {},
    started: (child, command) => started.push({ child, command }),
    shared: (what) => (shared ??= what),
  });

  return (configFiles) => ({
    probes: [...probes],
    inputs: [...inputs],
    configFiles: configFiles.flatMap((path) => projectPath(start.root, path) ?? []),
    processes: started.map(({ child, command }) => ({
      command,
      runningAs: child && isRunning(child) ? child.pid : undefined,
    })),
    shared,
  });
}
