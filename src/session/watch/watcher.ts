// Tells when files have been saved. The system's events only say when to look, and a scan says what has happened.
import { type FSWatcher, watch } from "node:fs";
import { join } from "node:path";
import { statOf } from "../../util/disk.ts";
import { codeOf, messageOf } from "../../util/errors.ts";
import type { Log } from "../../util/log.ts";
import { isEditorsOwn, type Save, savesBetween, type Scan } from "../scan.ts";

/** An editor may save in several steps: rename, write, and write again. A look waits until they have stopped. */
const QUIET_MS = 50;
/** A file that is written all the time, such as a log, must not put the look off for ever. */
const LONGEST_WAIT_MS = 500;
const POLL_MS = 1000;

export function watchFiles(
  root: string,
  scan: () => Scan,
  onSaves: (saves: Save[]) => void,
  log: Log,
): { close(): void } {
  /** A folder that is made anew needs a new watcher, though it has the same name and maybe the same inode. */
  const watchers = new Map<string, FSWatcher>();
  let seen = scan();
  let waiting: { timer: NodeJS.Timeout; since: number } | undefined;
  let poller: NodeJS.Timeout | undefined;

  function wake(): void {
    const since = waiting?.since ?? performance.now();
    if (performance.now() - since > LONGEST_WAIT_MS) return;
    clearTimeout(waiting?.timer);
    waiting = { timer: setTimeout(look, QUIET_MS), since };
  }

  function add(key: string, folder: string): void {
    try {
      const watcher = watch(join(root, folder), (_, name) => (name && isEditorsOwn(name)) || wake());
      watchers.set(key, watcher.on("error", wake));
      // A file may have come between the scan and now.
      wake();
    } catch (error) {
      if (["ENOENT", "EACCES", "EPERM"].includes(codeOf(error) ?? "")) return;
      log.warn(
        `The system will not watch all the folders (${messageOf(error)}), so mutest looks once a second.`,
      );
      poller = setInterval(wake, POLL_MS);
    }
  }

  function follow(folders: string[]): void {
    const identity = (folder: string): string => {
      const { ino, birthtimeMs } = statOf(join(root, folder)) ?? {};
      return `${ino} ${birthtimeMs} ${folder}`;
    };
    const wanted = new Map(folders.map((folder) => [identity(folder), folder]));
    for (const [key, watcher] of watchers) {
      if (wanted.has(key)) continue;
      watcher.close();
      watchers.delete(key);
    }
    for (const [key, folder] of wanted) if (!poller && !watchers.has(key)) add(key, folder);
  }

  function look(): void {
    waiting = undefined;
    const now = scan();
    const saves = savesBetween(seen, now);
    seen = now;
    follow(now.folders);
    if (saves.length > 0) onSaves(saves);
  }

  follow(seen.folders);
  return {
    close() {
      follow([]);
      clearTimeout(waiting?.timer);
      clearInterval(poller);
    },
  };
}
