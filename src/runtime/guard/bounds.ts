// What the processes of one sandbox may change and reach. The broker decides each system call by the CommonJS files
// beside this one. Where there is no broker, the guard asks them about each call of `node:fs`. All paths are real.
import type { Stats } from "node:fs";
import type { Service } from "../../model/service.ts";

export interface Bounds {
  /** Folders in which everything may change. */
  own: string[];
  /** The paths of `--allow-write`, which need not exist. */
  allowed: string[];
  /** Own folders in which a link that leads out makes way for a copy when something is written through it. */
  mirrors: string[];
  /** The mirror with the private home folder. */
  homes: string;
  /** The sandbox's temporary folders: that of the tests, and mutest's. */
  tmp: string;
  ownTmp: string;
  /** The system's temporary folders. A test may borrow a path there, which is later put back as it was. */
  shared: string[];
  /** Nothing in these is lent, and no folder above them. */
  precious: string[];
  /** The run's folder of logs. Its files may be made and written, but not removed. */
  logs: string;
  /** The sandbox's own log. */
  trace: string;
  /** A file that is there, and holds the mutant's checksum, once the running processes have met a mutant. */
  mutantMark: string;
  /** A file that is there while it is not this sandbox's turn at the servers and files that all share. */
  shutMark: string;
}

/** In the folder of logs: a file for each thing outside that the tests have used without any mutant, which names it each time. */
export type KnownFolder = "known";
/** In the folder of logs: a `Loan` for each borrowed path. The other files there have a dot in their names. */
export type LoansFolder = "loans";

export type Loan = { path: string } & (
  | { was: "absent" }
  | { was: "folder"; mode: number; uid: number; gid: number }
  | { was: "file"; mode: number; uid: number; gid: number; mtimeMs: number; bytes: string }
  | { was: "link"; target: string }
);

export interface Loans {
  canLend(path: string): boolean;
  isBorrowed(path: string): boolean;
  /** False when it is refused. */
  borrow(path: string): boolean;
}

/** Something that a process was kept from doing. */
export interface Refusal {
  action: "change" | "connect" | "push" | "signal";
  /** A path, an address, a remote or a process. */
  target: string;
  /** The mark's text. Undefined without any mutant. */
  mutant?: string;
  /** Set if tests without a mutant may do it. Once they have, this file is there, and mutants may too. */
  allowedBy?: string;
}

/** `listener` names the socket of an own server. `opened` says that such a socket has begun to listen. */
export type ServiceEvent = { used: Service; isShutOut?: boolean; listener?: string } | { opened: string };

export interface Ledger {
  /** A file name that stands for any text. */
  nameFor(text: string): string;
  hasMutant(): boolean;
  isKnown(target: string): boolean;
  learn(target: string): void;
  refuse(action: Refusal["action"], target: string, isLearnable?: boolean): void;
  /** Tests without a mutant may do it, and mutants if those have. Refuses it otherwise. */
  permits(action: Refusal["action"], target: string): boolean;
  note(event: ServiceEvent): void;
  /** Notes the use of a shared server or file. False while the sandbox is shut out of those. */
  mayUse(service: Service): boolean;
}

export interface Write {
  path: string;
  /**
   * `bytes` opens or truncates a file, and `attributes` sets its mode, owner or times. `replace` is the second path
   * of a rename. `enter` changes nothing yet: it takes a folder as the start of later paths.
   */
  kind: "bytes" | "attributes" | "create" | "mkdir" | "remove" | "replace" | "enter";
  /** Whether a link at the path's end is followed. */
  follows: boolean;
  /** Whether it also makes the folders that are missing on its way. */
  makesFolders?: boolean;
  /** What `/proc/self` means to the process that asks. */
  pid?: number;
}

export interface Location {
  real: string;
  /** Undefined when nothing is there. */
  stats?: Stats;
  links: string[];
  /** Whether a folder on the way is missing. `real` is then that folder. */
  lacksFolder: boolean;
}

/** The name of an error, `done` if nothing is left to do, or where the write may go. */
export type Ruling = { error: string } | { done: true } | { real: string };

export type RuleOn = (write: Write) => Ruling;

export interface Copying {
  /** Whether a file, or a folder with all in it, is quick to copy. */
  isSmall(path: string): boolean;
  /** Keeps the mode and the time. */
  copyFile(from: string, to: string): void;
  /** Puts what a link leads to in its place. Of a large folder it copies only the names, as links. */
  copyUp(link: string): void;
}

/** What the guard lends to the files that it loads. */
export interface GuardTools {
  before(owner: object, name: string, note: (args: unknown[], self: unknown) => void): void;
  /** For a function of `node:fs` in all its three forms. */
  beforeFs(name: string, note: (args: unknown[]) => void): void;
  pathIn(argument: unknown): string | undefined;
  opensForWriting(flags: unknown): boolean;
}
