// Chooses how one sandbox's processes are held within their bounds, by trying what the system has.
import type { Bounds } from "../../runtime/guard/bounds.ts";
import { messageOf } from "../../util/errors.ts";
import { type Spawn, spawnChild } from "../process/child.ts";
import { openLauncher } from "./linux.ts";
import { adoptOrphans } from "./orphans.ts";
import { inSeatbelt, seatbeltArguments, seatbeltComplaint } from "./seatbelt.ts";

export interface Confinement {
  spawn: Spawn;
  /** Whether every write and connection is ruled on. If not, the guard rules on those of Node. */
  hasBroker: boolean;
  /** For the user: what is left unprotected, and why. */
  gap?: string;
  /** As in `Sandbox`. */
  takeWrote?(): boolean;
  /** Whether no process has ever written in a `node_modules` folder. */
  sparedPackages?(): boolean;
  close(): Promise<void>;
}

const unconfined = (why: string): Confinement => ({
  spawn: spawnChild,
  hasBroker: false,
  gap:
    `The system does not confine the tests (${why}). Only Node's own calls are checked, so a mutant ` +
    "can still change your files and reach other hosts through a shell, an add-on or any other program.",
  async close() {},
});

async function onLinux(bounds: Bounds, onFault: (error: unknown) => void): Promise<Confinement> {
  const first = await openLauncher(bounds, true, onFault);
  const { filter, landlock } = first.lacks;
  if (filter === undefined) {
    const stopAdopting = adoptOrphans();
    return { ...first, hasBroker: true, close: () => (stopAdopting(), first.close()) };
  }
  await first.close();
  if (landlock !== undefined) return unconfined(`Landlock: ${landlock}; seccomp: ${filter}`);
  const { spawn, close } = await openLauncher(bounds, false, onFault);
  const gap =
    `The system confines the tests only in part (seccomp: ${filter}). Through a program other than Node, ` +
    "a mutant can still change the mode of your files, write to the system's temporary folder and reach other hosts.";
  return { spawn, close, hasBroker: false, gap };
}

function onMacOs(bounds: Bounds, outside: string): Confinement {
  const args = seatbeltArguments({ ...bounds, precious: [...bounds.precious, outside] });
  const complaint = seatbeltComplaint(args, bounds.logs, outside);
  if (complaint !== undefined) return unconfined(complaint);
  return {
    spawn: (launch) => spawnChild(inSeatbelt(args, launch)),
    hasBroker: false,
    gap: "Through a program other than Node, a mutant can write to the system's temporary folder and reach other hosts.",
    async close() {},
  };
}

/** `outside` is a folder of mutest's own that lies out of bounds. */
export async function confine(
  bounds: Bounds,
  outside: string,
  onFault: (error: unknown) => void,
): Promise<Confinement> {
  if (process.platform === "darwin") return onMacOs(bounds, outside);
  if (process.platform !== "linux") return unconfined(`mutest knows no way on ${process.platform}`);
  let isOpen = false;
  const confinement = await onLinux(bounds, (error) => isOpen && onFault(error)).catch((error: unknown) =>
    unconfined(messageOf(error)),
  );
  isOpen = true;
  return confinement;
}
