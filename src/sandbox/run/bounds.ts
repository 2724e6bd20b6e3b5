// The folders of each sandbox in the run's folder, and the bounds that follow from them.
import { mkdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import type { Options } from "../../model/options.ts";
import type { Bounds, KnownFolder } from "../../runtime/guard/bounds.ts";
import { isFolder, orElse, realPathOf, statOf } from "../../util/disk.ts";
import { isWithin, writing } from "../../util/files.ts";
import { foldersUp } from "../../util/paths.ts";
import { userCacheDir } from "../../util/user-cache.ts";
import { builtPath } from "../../util/version.ts";
import { loansIn } from "../confine/loans.ts";
import { realHome } from "../home.ts";
import type { Layout } from "../layout.ts";
import { logsIn } from "../scratch-dir.ts";

export interface Folders {
  /** Holds the copy. */
  parent: string;
  tmp: string;
  ownTmp: string;
  /** For mutest's files that the tests only read. */
  kit: string;
}

const knownIn = (scratch: string): string => join(logsIn(scratch), "known" satisfies KnownFolder);

/** The real path, also of one that does not exist yet. */
function destinationOf(path: string): string {
  const existing = foldersUp(path).find((dir) => statOf(dir)) ?? path;
  return join(realPathOf(existing), relative(existing, path));
}

export const allowedPaths = ({ allowWrite }: Options): string[] => allowWrite.map(destinationOf);

/** `short` is the folder for the sandboxes' temporary folders. */
export function makeBounds(
  { scratch, short, index }: { scratch: string; short: string; index: number },
  { root, repository }: Layout,
  options: Options,
): { bounds: Bounds; folders: Folders } {
  const numbered = (prefix: string): string => join(scratch, `${prefix}${index}`);
  const [parent, homes, kit, logs] = [numbered(""), numbered("h"), numbered("g"), logsIn(scratch)];
  const temporary = join(short, `t${index}`);
  const folders = { parent, kit, tmp: join(temporary, "t"), ownTmp: join(temporary, "w") };
  const mutants = options.exec ? [join(scratch, "mutants")] : [];
  for (const dir of [...Object.values(folders), homes, knownIn(scratch), loansIn(logs), ...mutants])
    writing(scratch, () => mkdirSync(dir, { recursive: true }));
  // The tests may make an allowed path, but nothing above it.
  for (const path of options.allowWrite)
    orElse(() => mkdirSync(dirname(path), { recursive: true }), undefined);

  const system = [tmpdir(), "/tmp", "/var/tmp", "/dev/shm"].filter(isFolder).map(realPathOf);
  const precious = [
    root,
    repository,
    realHome() ?? [],
    destinationOf(userCacheDir()),
    dirname(builtPath("..")),
  ]
    .flat()
    .filter((path) => !system.includes(path) && dirname(path) !== path);
  const bounds: Bounds = {
    own: [options.inPlace ? root : parent, realPathOf(temporary), homes, ...mutants],
    allowed: allowedPaths(options),
    mirrors: options.inPlace ? [homes] : [parent, homes],
    homes,
    tmp: realPathOf(folders.tmp),
    ownTmp: realPathOf(folders.ownTmp),
    shared: [...new Set(system)].filter((dir) => !precious.some((path) => isWithin(path, dir))),
    precious,
    logs,
    trace: join(logs, `trace-${index}`),
    mutantMark: join(kit, "mutant"),
    shutMark: join(kit, "shut"),
  };
  return { bounds, folders };
}
