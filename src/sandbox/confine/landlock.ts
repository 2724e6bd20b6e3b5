// Landlock keeps a thread, and all that it starts, from writing outside some folders. It does not cover a file's
// mode, owner or times, nor other names of a file that lies in such a folder.
import { closeSync, existsSync, fstatSync, openSync } from "node:fs";
import { syscall } from "./syscalls.ts";

export interface Grants {
  /** Everything may change at and below these. */
  changeable: string[];
  /** The files at and below these may only be written to. */
  writable: string[];
}

const O_PATH = 0x20_0000;
const WRITE_FILE = 1 << 1;
const TRUNCATE = 1 << 14;
/** Removing and making each kind of entry, and moving one to another folder. */
const CHANGE_NAMES = 0b11_1111_1111 << 4;
const SCOPE_SIGNALS = 1 << 1;

/** Restricts the calling thread for good. Throws where Landlock is missing. */
export function enterLandlock({ changeable, writable }: Grants): void {
  const version = syscall("landlock_create_ruleset", 0, 0, 1);
  if (version < 2) throw new Error("before Linux 5.19, it keeps tests from moving a file to another folder");
  const onFiles = WRITE_FILE | (version >= 3 ? TRUNCATE : 0);
  const attributes = Buffer.alloc(24);
  attributes.writeUInt32LE(onFiles | CHANGE_NAMES, 0);
  attributes.writeUInt32LE(version >= 6 ? SCOPE_SIGNALS : 0, 16);
  const ruleset = syscall("landlock_create_ruleset", attributes, attributes.length, 0);
  try {
    for (const path of [...changeable, ...writable].filter((each) => existsSync(each))) {
      const [file, rule] = [openSync(path, O_PATH), Buffer.alloc(12)];
      const changesNames = changeable.includes(path) && fstatSync(file).isDirectory();
      rule.writeUInt32LE(onFiles | (changesNames ? CHANGE_NAMES : 0), 0);
      rule.writeInt32LE(file, 8);
      syscall("landlock_add_rule", ruleset, 1, rule, 0);
      closeSync(file);
    }
    syscall("landlock_restrict_self", ruleset, 0);
  } finally {
    syscall("close", ruleset);
  }
}
