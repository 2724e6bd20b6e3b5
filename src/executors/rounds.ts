// What an engine is told when its run is one round of a session, as with --watch.
import type { Memory } from "../cache/store.ts";
import type { Mutant } from "../model/mutant.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";

/** A process that waits for the next round. */
export interface Parked {
  end(): Promise<unknown>;
}

/** Keeps processes alive from one round to the next, each for one sandbox and one key. */
export interface Parking {
  /** `saved` are the files whose contents have changed since it was put here. No file has come or gone. */
  take(sandbox: Sandbox, key: string): { parked: Parked; saved: string[] } | undefined;
  /** Ends the process if there is no room for it. */
  put(sandbox: Sandbox, key: string, parked: Parked): Promise<void>;
  /** The project files that tests have used in any round. The engine adds to it. */
  usedByTests: Set<string>;
}

export interface Edit {
  before: string;
  after: string;
}

export interface Round {
  parking: Parking;
  /** With `--no-cache`, it stands in for the cache on the disk. */
  memory?: Memory;
  /** Puts first the mutants whose verdicts the user is waiting for. */
  inOrder(mutants: readonly Mutant[]): Mutant[];
  /** Whether an earlier round left it undetected. The user is waiting to see such a mutant killed. */
  wasUndetected(mutant: Mutant): boolean;
  /** By file: the saves whose tests have yet to meet those mutants. The engine takes out what it has tried. */
  edits: Map<string, Edit>;
  /** An edited test fails with the mutant, and passes without it. The verdict is still to come. */
  onEarlyKill?(mutant: Mutant): void;
}
