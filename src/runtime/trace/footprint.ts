// What one run has used outside its process: its inputs, the files that it wrote, and the processes that it started.
import type { ChildProcess } from "node:child_process";
import type { RunReply, StartRequest } from "../core/protocol.ts";
import { isProjectCall } from "../core/stack.ts";
import { isRunning, observeIo, projectPath } from "./io.ts";
import { watchLeftFiles } from "./left-files.ts";
import { collectVariables } from "./variables.ts";

export interface FootprintEvents {
  /** Whether it matters if the project reads this file's text. */
  isWatched(file: string): boolean;
  /** Whether the framework reads the modules in this process. If not, it reads a source only for a test's own ends. */
  loadsFromDisk: boolean;
  onText(file: string): void;
  onProcess(): void;
  /** A write outside the project. */
  onOutside(): void;
}

export interface Footprint {
  loaded(path: string): void;
  loadedUnseen(): void;
  hasWritten(): boolean;
  /** Whether all the project code that it has run was in this thread, and was loaded where mutest sees it. */
  isTraceable(): boolean;
  hasLoadedUnseen(): boolean;
  /** A child reports only what it adds to its parent's. */
  countFromHere(): void;
  finish(): Pick<RunReply, "inputs" | "ownInputs" | "written" | "files"> & {
    wrote: boolean;
    leavesProcess: boolean;
  };
}

export function watchFootprint(
  folders: Pick<StartRequest, "root" | "tmp">,
  events: FootprintEvents,
): Footprint {
  const inputs = new Set<string>();
  const written = new Set<string>();
  const children: ChildProcess[] = [];
  const unseen = { loads: false, processes: false };
  const files = watchLeftFiles(folders);
  let writes = 0;

  let inherited = { inputs: 0, writes: 0 };

  collectVariables(inputs);
  const stop = observeIo(folders, {
    touched: files.touch,
    read(file, content) {
      inputs.add(file);
      if (content && events.isWatched(file) && isProjectCall()) events.onText(file);
    },
    isKnownRead: (file) => events.loadsFromDisk && events.isWatched(file) && !isProjectCall(),
    wrote(file) {
      writes += 1;
      if (file === undefined) events.onOutside();
      else written.add(file);
    },
    started(child) {
      [unseen.processes, writes] = [true, writes + 1];
      if (child) children.push(child);
      events.onProcess();
    },
  });

  return {
    loaded(path) {
      const file = projectPath(folders.root, path);
      if (file) inputs.add(file);
    },
    loadedUnseen: () => (unseen.loads = true),
    hasWritten: () => writes > 0,

    isTraceable: () => !unseen.loads && !unseen.processes,
    hasLoadedUnseen: () => unseen.loads,
    countFromHere: () => (inherited = { inputs: inputs.size, writes }),
    finish() {
      stop();
      const own = [...inputs].slice(inherited.inputs);
      return {
        ...(!unseen.loads && { [unseen.processes ? "ownInputs" : "inputs"]: own }),
        written: [...written],
        files: files.finish(),
        wrote: writes > inherited.writes,
        leavesProcess: children.some(isRunning),
      };
    },
  };
}
