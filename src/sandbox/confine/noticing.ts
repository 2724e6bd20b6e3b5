// The broker sees every write, also of SQLite and other native code. It raises a flag, so that a repair follows.
import { sep } from "node:path";
import type { Bounds } from "../../runtime/guard/bounds.ts";
import { isWithin } from "../../util/files.ts";
import { COMPILE_CACHE, TOOL_CACHE } from "../../util/tool-caches.ts";

/** What the broker's thread is started with. */
export interface BrokerSetup {
  bounds: Bounds;
  /** A flag for any write, and one for a write among the packages, which is never lowered. */
  wrote: Int32Array;
}

/** Frameworks and mutest write to these in every run, and no test depends on it. */
function isRoutine({ logs, tmp, ownTmp }: Bounds, path: string): boolean {
  const nameAfter = (at: number): string => path.slice(at + 1).split(sep, 1)[0] ?? "";
  if ([logs, ownTmp, "/dev", "/proc"].some((dir) => isWithin(dir, path))) return true;
  if (isWithin(tmp, path)) return COMPILE_CACHE.test(nameAfter(tmp.length));
  const modules = path.lastIndexOf("/node_modules/.");
  return modules >= 0 && TOOL_CACHE.test(nameAfter(modules + "/node_modules".length));
}

export function noteWrite({ bounds, wrote }: BrokerSetup, path: string): void {
  if (isRoutine(bounds, path)) return;
  Atomics.store(wrote, 0, 1);
  if (path.includes("/node_modules")) Atomics.store(wrote, 1, 1);
}
