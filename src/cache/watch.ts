// Gathers what the processes of a run read that belongs to no one test file.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { GIT_STATE, INPUT_LOG_VARIABLE, type InputLogSettings } from "../runtime/trace/inputs.ts";
import type { Sandbox, Scratch } from "../sandbox/sandbox.ts";
import { logsIn } from "../sandbox/scratch-dir.ts";
import { filesReadBy } from "../sandbox/trace.ts";
import { orElse, realPathOf, statOf } from "../util/disk.ts";
import { isWithin, writing } from "../util/files.ts";

export interface Watch {
  /** To be used in place of the one that was given. */
  scratch: Scratch;
  /** What has been logged so far. It only grows, and so does `read`. */
  inputs(): ReadonlySet<string>;
  /** The project files that any Node process has read, as of the last call of `inputs`. */
  read: ReadonlySet<string>;
  /** Of the commands that ran before the tests. */
  preparation: { hasRun: boolean; read: Set<string>; written: Set<string> };
}

export function watchScratch(scratch: Scratch, projectRoot: string): Watch {
  const logs = logsIn(scratch.dir);
  const [log, gitLog] = [join(logs, "inputs"), join(logs, "git-calls")];
  writing(scratch.dir, () => (mkdirSync(logs, { recursive: true }), writeFileSync(log, "")));
  const [inputs, read] = [new Set<string>(), new Set<string>()];
  const preparation: Watch["preparation"] = { hasRun: false, read: new Set(), written: new Set() };
  const sandboxes = new Map<Sandbox, Sandbox>();
  let logSize = 0;
  // Git itself says when it has been asked, whichever program started it.
  const gitTrace: Record<string, string> = process.env.GIT_TRACE ? {} : { GIT_TRACE: gitLog };
  if (process.env.GIT_TRACE) inputs.add(GIT_STATE);

  function takeReads(sandbox: Sandbox): void {
    for (const { reads } of sandbox.processes()) {
      for (const file of reads) {
        if (read.has(file) || isAbsolute(file) || /(^|\/)\.git\//.test(file)) continue;
        read.add(file);
        // It may lie beside the project, or behind a link that leads out of it.
        const path = join(projectRoot, file);
        if (statOf(path) && !isWithin(projectRoot, realPathOf(path))) inputs.add(file);
      }
    }
  }

  function watching(sandbox: Sandbox): Sandbox {
    const settings: InputLogSettings = { log, root: sandbox.root, projectRoot, git: GIT_STATE };
    const env = { ...gitTrace, [INPUT_LOG_VARIABLE]: JSON.stringify(settings) };
    return {
      ...sandbox,
      start(spec) {
        // A start forgets the processes before it.
        takeReads(sandbox);
        return sandbox.start({ ...spec, env: { ...spec.env, ...env } });
      },
    };
  }

  return {
    read,
    preparation,
    inputs() {
      for (const sandbox of sandboxes.keys()) takeReads(sandbox);
      if (statOf(gitLog)) inputs.add(GIT_STATE);
      if ((statOf(log)?.size ?? 0) <= logSize) return inputs;
      const bytes = readFileSync(log);
      const end = bytes.lastIndexOf("\n") + 1;
      for (const line of bytes.toString("utf8", logSize, end).split("\n").filter(Boolean)) {
        // A process that is killed as it writes leaves half a line.
        orElse(() => inputs.add(JSON.parse(line) as string), inputs);
      }
      logSize = end;
      return inputs;
    },
    scratch: {
      ...scratch,
      async sandbox(index) {
        const sandbox = await scratch.sandbox(index);
        const watched = sandboxes.get(sandbox) ?? watching(sandbox);
        sandboxes.set(sandbox, watched);
        return watched;
      },
      async shareChanges(sandbox, until) {
        const before = sandbox.processes().filter(({ startedAt }) => startedAt < (until ?? Infinity));
        const written = await scratch.shareChanges(sandbox, until);
        preparation.hasRun = true;
        for (const file of filesReadBy(before)) preparation.read.add(file);
        for (const file of written) preparation.written.add(file);
        return written;
      },
    },
  };
}
