// What mutest and the guard in each Node process (guard.cts) say to each other. All paths are absolute.
import type { Bounds, Refusal, ServiceEvent } from "./bounds.ts";

/** Holds the id of the nearest Node process above, even when shells or other programs lie between. */
export const PARENT_VARIABLE = "MUTEST_PARENT";

/** Stands in that variable for a warm worker that is loading the config and running the global set-up. */
export const STARTUP = "startup";

/** The file that NODE_OPTIONS names. It hands one sandbox's settings to the guard. */
export const GUARD_FILE = "mutest-guard.cjs";

export interface GuardSettings {
  /** Events are added to their `trace`, one line of JSON each. */
  bounds: Bounds;
  /** Without a broker, the guard holds its own process to the bounds. */
  hasBroker: boolean;
  /** Without one, the ports on which servers of this machine were listening before the run. */
  olderPorts: number[];
  /** The user's folders that have a private stand-in, such as the home folder. */
  standIns: [real: string, own: string][];
  parentVariable: string;
  /** The run's temporary folder, and the top folder of the copy in it. */
  scratch: string;
  copy: string;
  /** Folders in which reads are logged. */
  watched: string[];
}

export interface ProcessStart {
  ppid: number;
  /** By `Date.now()`. */
  startedAt: number;
  /** The value of `PARENT_VARIABLE`. */
  parent?: string;
  /** The script and its arguments. */
  argv: string[];
  execArgv: string[];
  cwd: string;
  env: Record<string, string | undefined>;
}

export type TraceEvent =
  | ({ id: string } & ({ started: ProcessStart } | { read: string }))
  | { refused: Refusal }
  | ServiceEvent;
