// A sandbox's private home folder. It starts as links to what is in the real one, and a write through such a link first
// puts a copy in its place (runtime/guard/copying.cts).
import { homedir } from "node:os";
import { basename, dirname, isAbsolute, join } from "node:path";
import { entriesOf, isFolder, orElse, realPathOf, statOf } from "../util/disk.ts";
import { isWithin, signatureOf, writing } from "../util/files.ts";
import { foldersUp } from "../util/paths.ts";
import { type Entry, entryAt } from "./entry.ts";
import { place, type Snapshot } from "./snapshot.ts";
import { type TrackedFolder, trackFolder } from "./tracked-folder.ts";

export const HOME_VARIABLE = process.platform === "win32" ? "USERPROFILE" : "HOME";

/** What programs otherwise keep in the home folder goes where these say. */
const FURTHER_HOMES = ["CACHE_HOME", "CONFIG_HOME", "DATA_HOME", "STATE_HOME", "RUNTIME_DIR"].map(
  (name) => `XDG_${name}`,
);

/** Of one folder. A database there, such as the index of a package store, may have many megabytes. */
const MOST_COPIED = { files: 500, bytes: 256 * 2 ** 20 };

export interface HomeLayout {
  /** The user's folders as they may be spelt, and the path of each in the folder of homes. */
  standIns: [real: string, path: string][];
  /** That of the home folder itself, unless it lies in the project. */
  home?: string;
  entries: Entry[];
}

export const realHome = (): string | undefined => orElse(() => realPathOf(homedir()), undefined);

/**
 * `reached` are paths that must be links of their own, whatever is copied around them: the project, and those of
 * `--allow-write`. The files in the folders of `copied` are copies from the start.
 */
export function homeLayout(root: string, reached: string[], copied: string[]): HomeLayout {
  const named = [orElse(homedir, ""), ...FURTHER_HOMES.map((name) => process.env[name] ?? "")];
  const layout: HomeLayout = { standIns: [], entries: [{ path: "", kind: "folder", mode: 0o700 }] };
  const opened = new Set([...[root, ...reached].map((path) => dirname(path)), ...copied].flatMap(foldersUp));

  function add(real: string, path: string): void {
    const isReached = real === root || reached.includes(real);
    if (opened.has(real) && !isReached) return folder(real, path);
    layout.entries.push({ path, kind: "link", target: real, toFolder: isFolder(real) });
  }

  function folder(dir: string, path: string): void {
    layout.entries.push({ path, kind: "folder", mode: (statOf(dir)?.mode ?? 0o700) & 0o777 });
    const expected = [...opened, ...reached].filter((each) => dirname(each) === dir && each !== dir);
    const names = new Set([
      ...entriesOf(dir).map(({ name }) => name),
      ...expected.map((each) => basename(each)),
    ]);
    const sizeOf = (name: string): number => statOf(join(dir, name))?.size ?? 0;
    const room = copied.includes(dir) ? { ...MOST_COPIED } : undefined;
    for (const name of room ? [...names].sort((a, b) => sizeOf(a) - sizeOf(b)) : names) {
      const real = join(dir, name);
      const entry = room && !reached.includes(real) ? entryAt(dir, real) : undefined;
      if (room && entry?.kind === "file" && room.files-- > 0 && (room.bytes -= sizeOf(name)) >= 0)
        layout.entries.push({ ...entry, path: join(path, name), origin: { path: real } });
      else add(real, join(path, name));
    }
  }

  for (const [at, spelt] of named.entries()) {
    if (!isAbsolute(spelt)) continue;
    const real = realPathOf(spelt);
    // One that lies in the project is in the copy, and one in another of them is in that.
    if (isWithin(root, real) || layout.standIns.some(([dir]) => isWithin(dir, spelt))) continue;
    const path = at === 0 ? basename(real) || "home" : `.${at}`;
    if (at === 0) layout.home = path;
    layout.standIns.push([spelt, path], [real, path]);
    if (reached.some((dir) => isWithin(dir, real)))
      layout.entries.push({ path, kind: "link", target: real, toFolder: true });
    else folder(real, path);
  }
  return layout;
}

export interface Homes {
  dir: string;
  tracked: TrackedFolder;
}

/** Makes one sandbox's folder of homes. The way from there to the project leads to `copyRoot`. */
export function makeHomes(snapshot: Snapshot, dir: string, root: string, copyRoot: string): Homes {
  function rebuild(path: string): void {
    const entry = snapshot.entries.get(path);
    const own = entry?.kind === "link" && entry.target === root ? { ...entry, target: copyRoot } : entry;
    // Windows copies a file where it cannot link to it, and cannot copy one that is in use.
    if (own?.kind === "link") orElse(() => place(snapshot, own, dir), undefined);
    else if (own) writing(dir, () => place(snapshot, own, dir));
  }
  const expected = new Map<string, string>();
  for (const path of snapshot.entries.keys()) {
    rebuild(path);
    expected.set(path, signatureOf(statOf(join(dir, path))));
  }
  return { dir, tracked: trackFolder({ dir, expected, spared: () => false, rebuild }) };
}
