/** A live process, as the system describes it. */
export interface ProcessInfo {
  pid: number;
  /** 1 for an orphan, also if mutest has adopted it. */
  parent: number;
  group: number;
  /** Tells it from a later process with the same id. Clock ticks since boot on Linux, else 0. */
  started: number;
  /** Holds `NAME=value` and a separator for each variable that it started with. */
  environment(): string;
  cwd(): string | undefined;
  memoryMb(): number;
  /** The same, with only its share of the pages that forks have in common. That is slow to read. */
  ownMemoryMb?(): number;
}
