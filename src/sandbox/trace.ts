// Follows what the guards in a sandbox's Node processes log.
import { closeSync, existsSync, mkdirSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Refusal, ServiceEvent } from "../runtime/guard/bounds.ts";
import {
  GUARD_FILE,
  type GuardSettings,
  PARENT_VARIABLE,
  type ProcessStart,
  type TraceEvent,
} from "../runtime/guard/trace-events.ts";
import { statOf } from "../util/disk.ts";
import { isWithin, writing } from "../util/files.ts";
import { pathFrom } from "../util/paths.ts";
import { builtPath } from "../util/version.ts";

export interface TracedProcess extends ProcessStart {
  id: string;
  /** Files of the copy, from its root. */
  reads: Set<string>;
}

export interface Trace {
  /** Forgets the processes so far, and gives the flag for Node that makes the next ones log. */
  begin(): string;
  /** Takes in what has been logged since the last call. */
  poll(): void;
  processes(): TracedProcess[];
}

interface TraceSite extends Omit<GuardSettings, "parentVariable"> {
  /** For the trace's own files. */
  dir: string;
  root: string;
}

/** These processes, and all that they have started. */
export function withDescendants(some: TracedProcess[], all: TracedProcess[]): TracedProcess[] {
  // A set's loop visits what is added on the way.
  const found = new Set(some);
  for (const { id } of found) for (const each of all) if (each.parent === id) found.add(each);
  return [...found];
}

export function filesReadBy(processes: TracedProcess[]): Set<string> {
  return new Set(processes.flatMap(({ reads }) => [...reads]));
}

function readFrom(path: string, offset: number): Buffer {
  const bytes = Buffer.alloc(Math.max(0, (statOf(path)?.size ?? 0) - offset));
  if (bytes.length === 0) return bytes;
  const file = openSync(path, "r");
  try {
    return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, offset));
  } finally {
    closeSync(file);
  }
}

export function openTrace(
  { dir, root, ...site }: TraceSite,
  onReadOutside: (path: string) => void,
  onRefusal: (refusal: Refusal) => void,
  onService: (event: ServiceEvent) => void,
): Trace {
  const [log, preload] = [site.bounds.trace, join(dir, GUARD_FILE)];
  const settings: GuardSettings = { ...site, parentVariable: PARENT_VARIABLE };
  const processes = new Map<string, TracedProcess>();
  let offset = 0;

  /** With the user's home in the place of the private one, a variable holds for any sandbox. */
  const portable = (value?: string): string | undefined =>
    site.standIns.reduce((text, [real, own]) => text?.replaceAll(own, () => real), value);

  function take(event: TraceEvent): void {
    if ("refused" in event) return onRefusal(event.refused);
    if (!("id" in event)) return onService(event);
    const { id } = event;
    if ("started" in event) {
      const env = Object.entries(event.started.env).map(([name, value]) => [name, portable(value)]);
      processes.set(id, { ...event.started, env: Object.fromEntries(env), id, reads: new Set() });
    } else if (isWithin(site.copy, event.read)) processes.get(id)?.reads.add(pathFrom(root, event.read));
    else onReadOutside(event.read);
  }

  function poll(): void {
    const bytes = readFrom(log, offset);
    const end = bytes.lastIndexOf("\n") + 1;
    offset += end;
    for (const line of bytes.toString("utf8", 0, end).split("\n")) {
      const event = parseEvent(line);
      if (event) take(event);
    }
  }

  return {
    poll,
    begin() {
      poll();
      processes.clear();
      offset = 0;
      writing(dir, () => {
        rmSync(log, { force: true });
        // Where nothing confines a mutant, it may have deleted it.
        if (existsSync(preload)) return;
        mkdirSync(dir, { recursive: true });
        writeFileSync(
          preload,
          `require(${JSON.stringify(builtPath("runtime/guard/guard.cjs"))})(${JSON.stringify(settings)});\n`,
        );
      });
      return `--require=${JSON.stringify(preload)}`;
    },
    processes: () => (poll(), [...processes.values()]),
  };
}

/** A process that is killed as it writes leaves half a line. */
function parseEvent(line: string): TraceEvent | undefined {
  try {
    return line === "" ? undefined : (JSON.parse(line) as TraceEvent);
  } catch {
    return undefined;
  }
}
