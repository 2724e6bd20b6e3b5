import { silentLog } from "../util/log.ts";
import { openStore } from "./store.ts";

/** Whether the cache on disk has a test's verdict on one of these mutants. A run may have had to do without it. */
export function holdsAny(root: string, checksums: ReadonlySet<string>): boolean {
  return [...openStore(root, silentLog).records].some(
    ([key, record]) => "under" in record && checksums.has(key.slice(key.lastIndexOf(" ") + 1)),
  );
}
