// Linux's system calls, by their numbers on x64 and on arm64.
import { getSystemErrorName } from "node:util";
import { type Libc, loadLibc } from "../../util/libc.ts";

/** arm64 lacks those that have a newer form. */
const NUMBERS = {
  open: [2],
  close: [3, 57],
  ppoll: [271, 73],
  ioctl: [16, 29],
  socket: [41, 198],
  connect: [42, 203],
  sendto: [44, 206],
  sendmsg: [46, 211],
  bind: [49, 200],
  listen: [50, 201],
  wait4: [61, 260],
  kill: [62, 129],
  truncate: [76, 45],
  chdir: [80, 49],
  rename: [82],
  mkdir: [83],
  rmdir: [84],
  creat: [85],
  link: [86],
  unlink: [87],
  symlink: [88],
  chmod: [90],
  fchmod: [91, 52],
  chown: [92],
  fchown: [93, 55],
  lchown: [94],
  utime: [132],
  mknod: [133],
  pivot_root: [155, 41],
  prctl: [157, 167],
  acct: [163, 89],
  mount: [165, 40],
  umount2: [166, 39],
  swapon: [167, 224],
  setxattr: [188, 5],
  lsetxattr: [189, 6],
  fsetxattr: [190, 7],
  getxattr: [191, 8],
  removexattr: [197, 14],
  lremovexattr: [198, 15],
  fremovexattr: [199, 16],
  utimes: [235],
  inotify_add_watch: [254, 27],
  openat: [257, 56],
  mkdirat: [258, 34],
  mknodat: [259, 33],
  fchownat: [260, 54],
  futimesat: [261],
  unlinkat: [263, 35],
  renameat: [264, 38],
  linkat: [265, 37],
  symlinkat: [266, 36],
  fchmodat: [268, 53],
  utimensat: [280, 88],
  inotify_init1: [294, 26],
  open_by_handle_at: [304, 265],
  sendmmsg: [307, 269],
  renameat2: [316, 276],
  seccomp: [317, 277],
  io_uring_setup: [425, 425],
  move_mount: [429, 429],
  openat2: [437, 437],
  mount_setattr: [442, 442],
  landlock_create_ruleset: [444, 444],
  landlock_add_rule: [445, 445],
  landlock_restrict_self: [446, 446],
  fchmodat2: [452, 452],
} satisfies Record<string, [x64: number, arm64?: number]>;

export type SyscallName = keyof typeof NUMBERS;

/** The highest number whose effects on files are known here. */
export const NEWEST_SYSCALL = 462;

export function numberOf(name: SyscallName): number | undefined {
  const [x64, arm64]: (number | undefined)[] = NUMBERS[name];
  return process.arch === "x64" ? x64 : process.arch === "arm64" ? arm64 : undefined;
}

let loaded: { libc: Libc; call: (...args: (number | bigint)[]) => number } | undefined;

function load(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  const libc = loadLibc();
  return (loaded = { libc, call: libc.declare("long syscall(long, long, long, long, long, long, long)") });
}

/** For a pointer inside a structure. */
export const addressOf = (buffer: Buffer): bigint => load().libc.addressOf(buffer);

/** The kernel gets only addresses, which would not keep the buffers from being collected. */
const inUse: unknown[] = [];

/** Throws an error with the system's code. */
export function syscall(name: SyscallName, ...args: (number | Buffer)[]): number {
  const { libc, call } = load();
  const number = numberOf(name);
  if (number === undefined) throw new Error(`${name} is not known on ${process.arch}`);
  inUse[0] = args;
  const words = args.map((arg) => (typeof arg === "number" ? arg : libc.addressOf(arg)));
  const result = call(number, ...words, ...Array<number>(6 - args.length).fill(0));
  if (result >= 0) return result;
  const code = getSystemErrorName(-libc.errno());
  throw Object.assign(new Error(`${name} gives ${code}`), { code });
}
