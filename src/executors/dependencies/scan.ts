// What one module of an installed package can do to get at a project's sources. Each release is scanned once.

import { mkdirSync, readFileSync, statSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, extname, join } from "node:path";
import { digest } from "../../cache/digest.ts";
import { readText } from "../../model/source.ts";
import { readManifest } from "../../project/manifest.ts";
import { parseImports } from "../../runners/host/parse-imports.ts";
import { memoize } from "../../util/collections.ts";
import { orElse } from "../../util/disk.ts";
import { isWithin } from "../../util/files.ts";
import { userCacheDir } from "../../util/user-cache.ts";
import { writeAtomically } from "../../util/write.ts";

export interface ModuleScan {
  imports: string[];
  /** Whether it loads a module by a name that it works out. */
  computes?: boolean;
  /** Whether it can learn a path in the project without being told. */
  locates?: boolean;
  startsProcesses?: boolean;
}

export interface Scans {
  of(path: string): ModuleScan;
  /** Keeps the new ones for later runs, if it can. */
  save(): void;
}

/** Goes up when a scan has come to say something else. */
const VERSION = 2;

const LOCATES =
  /\b(process\.(cwd|mainModule|env\.(PWD|INIT_CWD))|require\.main\s*[^=!\s]|module\.parent\s*\.|(read|open)dir(Sync)?|path\w*(\.default)?\.resolve)\b/;
/** Loaders that are called by another name than `require`. */
const LOADS = /\b(createRequire|__non_webpack_require__|Module\._load)\b|["'`]\s*(return\s+)?import\(/;

const IN_PACKAGE = /^(.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+)(.*)/s;

/** Whether a name with this start is one of the package's own files, or a package of a named scope. */
function staysAmongPackages(start: string, path: string): boolean {
  if (!/^\.\.?\//.test(start)) return /^@[\w-]+\//.test(start);
  const [, dir] = IN_PACKAGE.exec(path) ?? [];
  return dir !== undefined && isWithin(dir, join(dirname(path), start));
}

export function scanDependency(path: string, text: string): ModuleScan {
  const extension = extname(path).slice(1);
  // A script may have a `return` at its top.
  const parsed = parseImports(text, extension) ?? parseImports(text, "cjs");
  if (!parsed) return { imports: [], computes: true, locates: true };
  const has = (pattern: RegExp): boolean => parsed.specifiers.some((each) => pattern.test(each));
  return {
    imports: parsed.specifiers.filter((each) => !isBuiltin(each)),
    computes:
      parsed.computed.some((start) => !staysAmongPackages(start, path)) ||
      LOADS.test(parsed.rest) ||
      undefined,
    locates:
      LOCATES.test(parsed.rest) ||
      (has(/^(node:)?path$/) && /(?<![.\w])resolve\([^)]/.test(parsed.rest)) ||
      undefined,
    startsProcesses: has(/^(node:)?(child_process|cluster)$/) || undefined,
  };
}

export function openScans(): Scans {
  const folder = join(userCacheDir(), `scans-${VERSION}`);
  const added = new Map<string, object>();

  const releaseIn = memoize((dir: string) => {
    const { name, version } = orElse(() => readManifest(dir).fields, {});
    const file = join(folder, digest(name, version));
    return {
      file,
      scans: orElse(() => ({ ...JSON.parse(readFileSync(file, "utf8")) }) as Record<string, ModuleScan>, {}),
    };
  });

  return {
    of(path) {
      const [, dir = "", inside] = IN_PACKAGE.exec(path) ?? [];
      const { file, scans } = releaseIn(dir);
      // A patch may have changed it.
      const key = `${inside} ${statSync(path).size}`;
      if (!scans[key]) added.set(file, scans);
      return (scans[key] ??= scanDependency(path, readText(path)));
    },
    save() {
      for (const [file, scans] of added) {
        orElse(() => {
          mkdirSync(folder, { recursive: true, mode: 0o700 });
          writeAtomically(file, [JSON.stringify(scans)]);
        }, undefined);
      }
      added.clear();
    },
  };
}
