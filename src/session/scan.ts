// Finds out which files have been saved by looking at them all. A watcher's events are too loose to tell.
import type { Stats } from "node:fs";
import { join, posix } from "node:path";
import { LEFT_OUT } from "../sandbox/bulk.ts";
import { namesIn, statOf } from "../util/disk.ts";

/** Paths are from the root. */
export interface Scan {
  /** The signature of each. */
  files: Map<string, string>;
  folders: string[];
}

export interface Save {
  file: string;
  kind: "edited" | "added" | "deleted";
}

/** The swap files, backups, locks and half-made saves of Vim, Emacs, JetBrains, Kate, GNOME, sed and the like. */
const editorsOwn =
  /^(\..+\.(sw[a-px]|kate-swp)|.+~|4913|\.#.+|#.+#|.+___jb_\w+___|\.goutputstream-\w+|.+\.(tmp|crswap)(\.[\d.a-f]+)?|sed\w{6}|\.DS_Store)$/;

export const isEditorsOwn = (file: string): boolean => editorsOwn.test(posix.basename(file));

/** Without the time of the last change, which also moves when a copy links the file. */
const signatureOf = ({ mode, ino, size, mtimeMs }: Stats): string => `${mode} ${ino} ${size} ${mtimeMs}`;

/** `outputs` are the absolute paths of the files that mutest writes. */
export function scanProject(root: string, outputs: ReadonlySet<string>): Scan {
  const scan: Scan = { files: new Map(), folders: ["."] };
  // An array's loop visits what is added on the way.
  for (const dir of scan.folders) {
    for (const name of namesIn(join(root, dir))) {
      const [file, path] = [posix.join(dir, name), join(root, dir, name)];
      if (LEFT_OUT.has(name) || name === "node_modules" || outputs.has(path)) continue;
      const stats = statOf(path);
      if (stats?.isDirectory()) scan.folders.push(file);
      else if (stats && !isEditorsOwn(name)) scan.files.set(file, signatureOf(stats));
    }
  }
  return scan;
}

export function savesBetween({ files: before }: Scan, { files: after }: Scan): Save[] {
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((file) => before.get(file) !== after.get(file))
    .sort()
    .map((file) => ({ file, kind: !before.has(file) ? "added" : after.has(file) ? "edited" : "deleted" }));
}
