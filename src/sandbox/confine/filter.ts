// The seccomp filter that holds a call which could change a file or reach a host, until the broker has ruled on it.
import { constants as fsConstants } from "node:fs";
import { constants } from "node:os";
import { codeOf } from "../../util/errors.ts";
import { fileCalls, OPEN_TO_WRITE } from "./file-calls.ts";
import { addressOf, NEWEST_SYSCALL, numberOf, syscall, type SyscallName } from "./syscalls.ts";

/** Classic BPF: an operation, how far to jump if it holds and if not, and a constant. */
type Instruction = [code: number, ifTrue: number, ifFalse: number, constant: number];

const ret = (action: number): Instruction[] => [[0x06, 0, 0, action]];
const [ALLOW, ASK] = [ret(0x7fff_0000), ret(0x7fc0_0000)];
const fail = (errno: number): Instruction[] => ret(0x0005_0000 | errno);
const load = (offset: number): Instruction[] => [[0x20, 0, 0, offset]];
/** Its lower half, or its upper one. */
const argument = (place: number, upper = false): Instruction[] => load(16 + 8 * place + (upper ? 4 : 0));

const when =
  (code: number) =>
  (constant: number, ...blocks: Instruction[][]): Instruction[] => [
    [code, 0, blocks.flat().length, constant],
    ...blocks.flat(),
  ];
const [ifEqual, ifAbove, ifAnyBit] = [when(0x15), when(0x25), when(0x45)];

const ARCHITECTURE = process.arch === "x64" ? 0xc000_003e : 0xc000_00b7;
const { O_DIRECTORY, O_NONBLOCK } = fsConstants;
const O_CLOEXEC = 0x8_0000;
const [FS_IOC_SETFLAGS, FS_IOC_FSSETXATTR] = [0x4008_6602, 0x401c_5820];
const PR_SET_DUMPABLE = 4;
const { ENOSYS, EPERM } = constants.errno;

/** `opendir` only lists. A folder that is opened in any other way may be the start of a write. */
const open = (flags: number): Instruction[][] => [
  argument(flags),
  ifAnyBit(OPEN_TO_WRITE, ASK),
  ifEqual(O_DIRECTORY | O_NONBLOCK | O_CLOEXEC, ALLOW),
  ifAnyBit(O_DIRECTORY, ASK),
  ALLOW,
];

const same = (names: string[], block: Instruction[]): Record<string, Instruction[][]> =>
  Object.fromEntries(names.map((name) => [name, [block]]));

const BLOCKS: Partial<Record<SyscallName, Instruction[][]>> = {
  ...same([...Object.keys(fileCalls), "bind", "listen", "connect", "sendmsg", "sendmmsg", "kill"], ASK),
  open: open(1),
  openat: open(2),
  ioctl: [argument(1), ifEqual(FS_IOC_SETFLAGS, ASK), ifEqual(FS_IOC_FSSETXATTR, ASK), ALLOW],
  sendto: [argument(4), ifAbove(0, ASK), argument(4, true), ifAbove(0, ASK), ALLOW],
  // The broker could no longer read the paths of a process that did this, as ssh-agent and Chromium do.
  prctl: [argument(0), ifEqual(PR_SET_DUMPABLE, fail(0)), ALLOW],
  // These would go around the broker. Programs do without them, as on an older kernel.
  ...same(["io_uring_setup", "openat2"], fail(ENOSYS)),
  ...same(["open_by_handle_at", "acct", "swapon"], fail(EPERM)),
  ...same(["mount", "umount2", "pivot_root", "move_mount", "mount_setattr"], fail(EPERM)),
};

/** Each call that reaches the broker is among these. */
export const FILTERED_CALLS = Object.keys(BLOCKS) as SyscallName[];

function program(): Buffer {
  const calls = Object.entries(BLOCKS).flatMap(([name, blocks]) => {
    const number = numberOf(name as SyscallName);
    return number === undefined ? [] : ifEqual(number, ...blocks);
  });
  const instructions: Instruction[] = [
    ...load(4),
    [0x15, 1, 0, ARCHITECTURE],
    ...fail(ENOSYS),
    ...load(0),
    ...ifAbove(NEWEST_SYSCALL, fail(ENOSYS)),
    ...calls,
    ...ALLOW,
  ];
  const bytes = Buffer.alloc(8 * instructions.length);
  for (const [at, [code, ifTrue, ifFalse, constant]] of instructions.entries()) {
    bytes.writeUInt16LE(code, 8 * at);
    bytes.set([ifTrue, ifFalse], 8 * at + 2);
    bytes.writeUInt32LE(constant, 8 * at + 4);
  }
  return bytes;
}

const [SPEC_ALLOW, NEW_LISTENER, WAIT_KILLABLE] = [1 << 2, 1 << 3, 1 << 5];

/** Filters the calling thread for good, and gives the descriptor on which its calls arrive. */
export function installFilter(): number {
  const [instructions, header] = [program(), Buffer.alloc(16)];
  header.writeUInt16LE(instructions.length / 8);
  header.writeBigUInt64LE(addressOf(instructions), 8);
  // The kernel ignores the last argument, which keeps the instructions from being collected.
  const install = (flags: number): number => syscall("seccomp", 1, flags, header, instructions);
  try {
    return install(SPEC_ALLOW | NEW_LISTENER | WAIT_KILLABLE);
  } catch (error) {
    // Before Linux 5.19, a signal can interrupt a call that the broker is ruling on.
    if (codeOf(error) !== "EINVAL") throw error;
    return install(SPEC_ALLOW | NEW_LISTENER);
  }
}
