// Notes which files a run leaves other than it found them. In a plain run, the next test file would meet those.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { sep } from "node:path";
import { orElse } from "../../util/disk.ts";
import { type FileUse, type StartRequest, tmpName } from "../core/protocol.ts";
import { projectPath } from "./io.ts";

// Taken before they are watched, and before a test can mock them.
const { closeSync, lstatSync, openSync, readSync } = fs;

/** Beyond this, only a file's size is compared. */
const hashedBytes = 2 ** 20;

function contentOf(path: string): string {
  const stats = lstatSync(path);
  if (!stats.isFile()) return "present";
  const [file, bytes] = [openSync(path, "r"), Buffer.alloc(Math.min(stats.size, hashedBytes))];
  try {
    readSync(file, bytes);
  } finally {
    closeSync(file);
  }
  return `${stats.mode} ${stats.size} ${createHash("sha1").update(bytes).digest("base64")}`;
}

const stateOf = (path: string): string => orElse(() => contentOf(path), "absent");

export interface LeftFiles {
  /** Call with an absolute path, before it is used. */
  touch(path: string, writing: boolean): void;
  /** Undefined for a run that wrote nothing, and used nothing in the temporary folder. */
  finish(): FileUse | undefined;
}

export function watchLeftFiles({ root, tmp }: Pick<StartRequest, "root" | "tmp">): LeftFiles {
  const written = new Map<string, { path: string; before: string }>();
  const touched = new Set<string>();
  return {
    touch(path, writing) {
      const inTmp = path === tmp || path.startsWith(tmp + sep);
      if (!inTmp && !writing) return;
      const name = inTmp ? tmpName + path.slice(tmp.length).replaceAll(sep, "/") : projectPath(root, path);
      if (name === undefined) return;
      touched.add(name);
      if (writing && !written.has(name)) written.set(name, { path, before: stateOf(path) });
    },
    finish() {
      const left: FileUse["left"] = {};
      for (const [name, { path, before }] of written) {
        const after = stateOf(path);
        if (after !== before) left[name] = after;
      }
      return touched.size > 0 ? { left, touched: [...touched] } : undefined;
    },
  };
}
