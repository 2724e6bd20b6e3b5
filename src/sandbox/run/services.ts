// Keeps account of the services that one sandbox's processes use, and shuts them out when it is not their turn.

import { writeFileSync } from "node:fs";
import type { Service } from "../../model/service.ts";
import type { ServiceEvent } from "../../runtime/guard/bounds.ts";
import { isWithin, remove } from "../../util/files.ts";
import type { SandboxServices, ServiceUse } from "../sandbox.ts";

export interface ServiceAccount extends SandboxServices {
  take(event: ServiceEvent): void;
  /** Takes a server of mutest's own. */
  overlook(address: string): void;
  /** Whether the latest run has used this borrowed path, or one in it. */
  hasBorrowed(path: string): boolean;
}

/** `poll` passes what has been logged to `take`. */
export function openServiceAccount(shutMark: string, poll: () => void): ServiceAccount {
  const [opened, borrowed, overlooked] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const used = new Map<string, Service>();
  let wasShutOut = false;
  let onShutOut: (() => void) | undefined;

  function servicesSoFar(): Service[] {
    poll();
    return [...used.values()];
  }

  function takeServices(): ServiceUse {
    const use = { services: servicesSoFar(), wasShutOut };
    used.clear();
    wasShutOut = false;
    return use;
  }

  return {
    servicesSoFar,
    takeServices,
    overlook: (address) => overlooked.add(address),
    hasBorrowed: (path) => [...borrowed].some((each) => isWithin(path, each)),
    take(event) {
      if ("opened" in event) return void opened.add(event.opened);
      const { kind, name } = event.used;
      if (opened.has(event.listener ?? "") || overlooked.has(name)) return;
      used.set(`${kind} ${name}`, event.used);
      if (kind === "loan") borrowed.add(name);
      if (!event.isShutOut || wasShutOut) return;
      wasShutOut = true;
      onShutOut?.();
    },
    beginRun() {
      takeServices();
      opened.clear();
      borrowed.clear();
    },
    shutOut(listener) {
      if (listener && !onShutOut) writeFileSync(shutMark, "");
      if (!listener && onShutOut) remove(shutMark);
      onShutOut = listener;
    },
  };
}
