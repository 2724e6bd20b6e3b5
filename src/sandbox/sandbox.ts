import type { Service } from "../model/service.ts";
import type { MutestError } from "../util/errors.ts";
import type { ProcessTree, TreeSpec } from "./process/process-tree.ts";
import type { Change } from "./refresh.ts";
import type { TracedProcess } from "./trace.ts";

/** Stands for the checksum where a run has many mutants at once. */
export const SEVERAL = "several";

export interface ServiceUse {
  services: Service[];
  /** Whether a process was refused one of them, so that its run shows nothing. */
  wasShutOut: boolean;
}

export interface SandboxServices {
  /** A server that the sandbox has opened until now counts as a service from here on. `start` calls it too. */
  beginRun(): void;
  /** What any program has used since that, or since the last `takeServices`. */
  servicesSoFar(): Service[];
  takeServices(): ServiceUse;
  /** Refuses the shared servers and files, and tells of the first refusal. Without a listener, it admits to them again. */
  shutOut(listener?: () => void): void;
}

export interface SandboxProcesses extends SandboxServices {
  /** Starts a confined process whose whole tree ends with the run, however the run ends. */
  start(spec: TreeSpec): ProcessTree;
  /** The Node processes of the latest tree, as their guards have logged them. */
  processes(): TracedProcess[];
  /** From now until the next start, its processes may reach only what tests without any mutant have. */
  meetMutant(checksum: string): void;
  /** Undoes that. Call it only once the processes that have met the mutant are gone. */
  forgetMutant(): void;
  /** Whether any program has written since the last call. Without a broker, that is not known. */
  takeWrote(): boolean | undefined;
  /** Takes `host:port` of a server of mutest's own. */
  allowConnecting(address: string): void;
  /** Set if, since the last call, a process was kept from something that tests without any mutant may do. */
  takeHeldBack(): { isAllowedNow(): boolean } | undefined;
}

/** One worker's copy of the project, or the project itself with `--in-place`. */
export interface Sandbox extends SandboxProcesses {
  /** Real, absolute path of the copy's root. */
  root: string;
  /** The temporary folder of the processes that run here; outside `root`. */
  tmp: string;
  /** For files of mutest's own that those processes write. No repair touches it. */
  ownTmp: string;
  /** Its processes get this as MUTEST_WORKER_ID. */
  workerId: number;
  /** Puts other bytes in a file, given from the root. `repair` keeps them. */
  write(file: string, bytes: Buffer): void;
  /** Says that a command is about to put these bytes in a file, so that a crash can be undone. `restore` ends it. */
  announce(file: string, bytes: Buffer): void;
  /** Undoes `write`. */
  restore(file: string): void;
  /** Takes files that have appeared or changed since the last repair, such as a global set-up's, as part of the copy. */
  keep(): void;
  /** Whether `keep` has taken anything that is still kept. */
  hasKept(): boolean;
  /** False for a file that `write` would refuse, as one in the bulk. */
  canWrite(file: string): boolean;
  /** The files that processes have made or changed since the last repair, kept ones too, from the root. */
  writtenFiles(): string[];
  /** The result gives those files from `write` that nothing has read since this call. Undefined when that is not known. */
  watchReads(only?: string[]): () => string[] | undefined;
  /** The result gives the project files that any program has opened since this call. Undefined when that is not known. */
  watchOpens(): () => string[] | undefined;
  /** Undoes what the tests did to the copy and to `tmp`. False when a kept file was lost, and all kept files went. */
  repair(): boolean;
  /** Undoes everything, what was written or kept included. */
  reset(): void;
}

/** The run's temporary folder, with the sandboxes in it. */
export interface Scratch {
  dir: string;
  /** The large git-ignored folders, from the root. The copies link them. */
  bulk: string[];
  /** The same index gives the same sandbox, which is made on first use. */
  sandbox(index: number): Promise<Sandbox>;
  /** Starts a process unconfined, in a project of mutest's own making within `dir`. */
  startIn(folder: Pick<Sandbox, "root" | "tmp">, spec: TreeSpec): ProcessTree;
  /** Aborted when a test has read the user's own sources, or a neighbour that the copies lack. */
  escaped: AbortSignal;
  /** Looks at once, where the signal may come a moment later. */
  throwIfEscaped(): void;
  /** Tests may fail without any mutant only because they reached out of the copy, or for something that it lacks. */
  causeOf(red: MutestError): Error;
  /** A sentence on what a mutant was kept from doing, if anything. It is given once. */
  takeStops(checksum: string): string | undefined;
  /** Makes what a command has changed in one copy a lasting part of all, or what it had by a time. Gives the files. */
  shareChanges(sandbox: Sandbox, until?: number): Promise<string[]>;
  /**
   * Makes every copy like the user's tree as it is now. Call it while no engine uses them.
   * Undefined when only a new scratch folder can be: packages have been installed, or `shareChanges` has been used.
   */
  refresh(): Promise<Change[] | undefined>;
  /** Ends every process, restores an in-place project, and removes the folder unless it is to be kept. */
  close(): Promise<void>;
}
