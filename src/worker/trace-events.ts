// What mutest and the guard in each Node process (guard.cts) say to each other. All paths are absolute.

/** Holds the id of the nearest Node process above, even when shells or other programs lie between. */
export const PARENT_VARIABLE = "MUTEST_PARENT";

/** Stands in that variable for a warm worker that is loading the config and running the global set-up. */
export const STARTUP = "startup";

/** The file that NODE_OPTIONS names. It hands one sandbox's settings to the guard. */
export const GUARD_FILE = "mutest-guard.cjs";

export interface GuardSettings {
  /** The file that the events are added to, one line of JSON each. */
  log: string;
  parentVariable: string;
  /** The run's temporary folder, and the top folder of the copy in it. */
  scratch: string;
  copy: string;
  /** Folders in which reads are logged. */
  watched: string[];
  /** The user's folders that the copy stands for. No process may write to them. */
  originals: string[];
  /** What lies around the project and is only linked into the copy. No process may write through those links. */
  neighbours: string[];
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

export type TraceEvent = { id: string } & (
  | { started: ProcessStart }
  | { read: string }
  | { refused: string }
);
