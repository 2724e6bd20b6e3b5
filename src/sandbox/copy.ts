import { basename, join, relative } from "node:path";
import { statOf } from "../util/disk.ts";
import { signatureOf, writing } from "../util/files.ts";
import type { Layout } from "./layout.ts";
import { type SandboxFiles, sandboxFiles, VITE_CACHE } from "./sandbox-files.ts";
import { inSlices, place, type Snapshot } from "./snapshot.ts";

/** Makes one worker's copy under `home`. Folders keep their names, which tests and tools may go by. */
export async function makeCopy(
  layout: Layout,
  snapshot: Snapshot,
  { home, tmp }: { home: string; tmp: string },
  signal: AbortSignal,
): Promise<SandboxFiles> {
  const dir = join(home, basename(layout.top));
  const expected = new Map<string, string>();
  await inSlices(snapshot.entries.values(), signal, (entry) => {
    writing(home, () => place(snapshot, entry, dir));
    expected.set(entry.path, signatureOf(statOf(join(dir, entry.path))));
  });
  const root = join(dir, relative(layout.top, layout.root));
  return sandboxFiles({ dir, root, tmp, snapshot, expected, spared: (path) => VITE_CACHE.test(path) });
}
