// Every system call that can change a file by its path, or by a descriptor that is not open for writing.
import { constants } from "node:fs";
import type { Write } from "../../runtime/guard/bounds.ts";
import type { SyscallName } from "./syscalls.ts";

/** One path of a call. `dir` and `path` are places among its arguments. Without `path`, it means `dir` itself. */
export interface Operand extends Pick<Write, "kind" | "follows"> {
  dir?: number;
  path?: number;
  /** Whether the file gets another name. */
  isLinked?: boolean;
}

const { O_CREAT, O_DIRECTORY, O_EXCL, O_NOFOLLOW, O_RDWR, O_TRUNC, O_WRONLY } = constants;
export const OPEN_TO_WRITE = O_WRONLY | O_RDWR | O_CREAT | O_TRUNC;
const [AT_SYMLINK_NOFOLLOW, AT_REMOVEDIR, AT_SYMLINK_FOLLOW] = [0x100, 0x200, 0x400];

const on =
  (kind: Write["kind"], follows: boolean) =>
  (path?: number, dir?: number): Operand => ({ kind, follows, path, dir });

const [bytes, enter] = [on("bytes", true), on("enter", true)];
const [attributes, ownAttributes] = [on("attributes", true), on("attributes", false)];
const [create, mkdir] = [on("create", false), on("mkdir", false)];
const [remove, replace] = [on("remove", false), on("replace", false)];

function open(flags = 0, path: number, dir?: number): Operand[] {
  if (!(flags & OPEN_TO_WRITE)) return flags & O_DIRECTORY ? [enter(path, dir)] : [];
  if (flags & O_CREAT && flags & O_EXCL) return [create(path, dir)];
  return [on("bytes", !(flags & O_NOFOLLOW))(path, dir)];
}

const attributesAt = (flags = 0): Operand[] => [on("attributes", !(flags & AT_SYMLINK_NOFOLLOW))(1, 0)];
const linked = (follows: boolean, path: number, dir?: number): Operand => ({
  ...on("attributes", follows)(path, dir),
  isLinked: true,
});
/** The folder may be a link in the private home so far. */
const rmdir = (path: number, dir?: number): Operand[] => [enter(path, dir), remove(path, dir)];

export const fileCalls: Partial<Record<SyscallName, (args: number[]) => Operand[]>> = {
  open: (args) => open(args[1], 0),
  openat: (args) => open(args[2], 1, 0),
  creat: () => [bytes(0)],
  truncate: () => [bytes(0)],
  chdir: () => [enter(0)],

  mkdir: () => [mkdir(0)],
  mkdirat: () => [mkdir(1, 0)],
  mknod: () => [create(0)],
  mknodat: () => [create(1, 0)],
  symlink: () => [create(1)],
  symlinkat: () => [create(2, 1)],
  link: () => [linked(false, 0), create(1)],
  linkat: ([, , , , flags = 0]) => [linked(!!(flags & AT_SYMLINK_FOLLOW), 1, 0), create(3, 2)],
  unlink: () => [remove(0)],
  rmdir: () => rmdir(0),
  unlinkat: ([, , flags = 0]) => (flags & AT_REMOVEDIR ? rmdir(1, 0) : [remove(1, 0)]),
  rename: () => [remove(0), replace(1)],
  renameat: () => [remove(1, 0), replace(3, 2)],
  renameat2: () => [remove(1, 0), replace(3, 2)],

  chmod: () => [attributes(0)],
  chown: () => [attributes(0)],
  utime: () => [attributes(0)],
  utimes: () => [attributes(0)],
  setxattr: () => [attributes(0)],
  removexattr: () => [attributes(0)],
  lchown: () => [ownAttributes(0)],
  lsetxattr: () => [ownAttributes(0)],
  lremovexattr: () => [ownAttributes(0)],
  fchmodat: () => attributesAt(),
  futimesat: () => attributesAt(),
  fchmodat2: (args) => attributesAt(args[3]),
  utimensat: (args) => attributesAt(args[3]),
  fchownat: (args) => attributesAt(args[4]),
  fchmod: () => [attributes(undefined, 0)],
  fchown: () => [attributes(undefined, 0)],
  fsetxattr: () => [attributes(undefined, 0)],
  fremovexattr: () => [attributes(undefined, 0)],
  // The filter passes on only the two requests that set a file's flags.
  ioctl: () => [attributes(undefined, 0)],
};
