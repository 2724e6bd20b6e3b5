import type { ChildProcess } from "node:child_process";
import { Server } from "node:net";
import { intercept } from "../../runtime/core/intercept.ts";
import type { StartRequest, StartupReply } from "../../runtime/core/protocol.ts";
import { installProbes, listenToProbes } from "../../runtime/probes/probe-target.ts";
import { overhear } from "../../runtime/trace/conversation.ts";
import { logInput, needsLogging } from "../../runtime/trace/input-log.ts";
import { isRunning, observeIo, projectPath } from "../../runtime/trace/io.ts";
import { currentReader } from "../../runtime/trace/reader.ts";
import { watchVariables } from "../../runtime/trace/variables.ts";

/** Notes what this process does with the project. The result reads the notes. */
export function watchStartup(start: StartRequest): (configFiles: string[]) => StartupReply {
  const probes = new Set<number>();
  const inputs = new Set<string>();
  const started: { child?: ChildProcess; command: string }[] = [];
  const conversation = overhear();

  // Through a server of the project's, the framework may hand a source to any other program.
  let isServing = false;
  intercept(Server.prototype, "listen", (proceed, args) => ((isServing = true), proceed(args)));

  watchVariables();
  installProbes();
  listenToProbes({ wants: (probe) => !probes.has(probe), hit: (probe) => probes.add(probe) });
  observeIo(start, {
    // A framework lists and stats the whole project to find tests, which says nothing of what it depends on.
    read(file, content) {
      if (content) inputs.add(file);
      if (needsLogging(file) && currentReader().isForProject) logInput(file);
    },
    isKnownRead: () => !isServing && !currentReader().isForProject,
    wrote() {},
    started: (child, command) => started.push({ child, command }),
  });

  return (configFiles) => ({
    probes: [...probes],
    inputs: [...inputs],
    configFiles: configFiles.flatMap((path) => projectPath(start.root, path) ?? []),
    processes: started.map(({ child, command }) => ({
      command,
      runningAs: child && isRunning(child) ? child.pid : undefined,
    })),
    conversation,
  });
}
