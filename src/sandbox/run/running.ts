// Starts one sandbox's processes, within its bounds, and keeps track of whether they have met a mutant.

import { existsSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Ledger } from "../../runtime/guard/bounds.ts";
import type { GuardSettings } from "../../runtime/guard/trace-events.ts";
import { remove, writing } from "../../util/files.ts";
import { builtPath } from "../../util/version.ts";
import type { Confinement } from "../confine/confine.ts";
import { writePushHelper } from "../git-push.ts";
import type { Whereabouts } from "../process/environment.ts";
import type { ProcessTree } from "../process/process-tree.ts";
import type { Supervisor } from "../process/supervisor.ts";
import type { SandboxProcesses } from "../sandbox.ts";
import { openTrace } from "../trace.ts";
import type { Escapes } from "./escapes.ts";
import { openServiceAccount } from "./services.ts";

export interface Running extends SandboxProcesses {
  /** Takes in what its processes have logged. */
  poll(): void;
  /** Whether a process of it may be using this borrowed path. */
  needs(path: string): boolean;
}

interface Site {
  where: Whereabouts;
  /** As in `Folders`. */
  kit: string;
  guard: Omit<GuardSettings, "parentVariable" | "hasBroker">;
  confinement: Confinement;
  supervisor: Supervisor;
  escapes: Escapes;
  closing: AbortSignal;
}

export function openRunning({ where, kit, guard, confinement, supervisor, escapes, closing }: Site): Running {
  const { bounds } = guard;
  const { spawn, hasBroker } = confinement;
  const ledger: Ledger = createRequire(import.meta.url)(builtPath("runtime/guard/ledger.cjs"))(bounds);
  const trees = new Set<ProcessTree>();
  const programs = join(kit, "bin");
  let heldBack: string[] = [];
  let marked: string | undefined;
  let isTraced = true;

  const trace = openTrace(
    { dir: kit, root: where.root, ...guard, hasBroker },
    (path) => isTraced && escapes.onRead(path),
    (refusal) => {
      if (refusal.allowedBy !== undefined) heldBack.push(refusal.allowedBy);
      escapes.onRefusal(refusal);
    },
    (event) => services.take(event),
  );
  const services = openServiceAccount(bounds.shutMark, trace.poll);
  writing(kit, () => writePushHelper(programs, bounds));

  function meetMutant(checksum: string): void {
    // A file that is emptied and written again would be flushed to the disk.
    const flag = checksum.length === marked?.length ? "r+" : "w";
    if (checksum !== marked) writing(kit, () => writeFileSync(bounds.mutantMark, checksum, { flag }));
    marked = checksum;
  }

  return {
    poll: trace.poll,
    needs: (path) => trees.size > 0 && (trace.poll(), services.hasBorrowed(path)),
    beginRun: services.beginRun,
    servicesSoFar: services.servicesSoFar,
    takeServices: services.takeServices,
    shutOut: services.shutOut,
    forgetMutant: () => ((marked = undefined), remove(bounds.mutantMark)),
    processes: trace.processes,
    meetMutant,
    takeWrote: () => confinement.takeWrote?.(),
    allowConnecting(address) {
      services.overlook(address);
      if (!ledger.isKnown(address)) ledger.learn(address);
    },
    takeHeldBack() {
      trace.poll();
      const marks = heldBack;
      heldBack = [];
      return marks.length === 0 ? undefined : { isAllowedNow: () => marks.some((mark) => existsSync(mark)) };
    },
    start(spec) {
      closing.throwIfAborted();
      services.beginRun();
      const flag = trace.begin();
      [heldBack, isTraced] = [[], !spec.untraced];
      if (spec.mutant === undefined) remove(bounds.mutantMark);
      else meetMutant(spec.mutant);
      marked = spec.mutant;
      const tree = supervisor.start(
        spawn,
        { ...where, programs, guard: isTraced || !hasBroker ? flag : undefined },
        spec,
      );
      trees.add(tree);
      void tree.exited.then(() => trees.delete(tree));
      return tree;
    },
  };
}
