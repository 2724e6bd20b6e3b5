import { createRequire } from "node:module";
import { join, posix } from "node:path";
import { readText } from "../model/source.ts";
import { isFile } from "../util/disk.ts";
import { messageOf, usageError } from "../util/errors.ts";
import { isRecord, readManifest } from "./manifest.ts";

const require = createRequire(import.meta.url);

export const pnpmWorkspaceFile = "pnpm-workspace.yaml";

/** The folders of the workspace members that `root` declares, from `root`, sorted. Yarn lets members declare more. */
export function memberDirs(root: string): string[] {
  const dirs = new Set(["."]);
  for (const dir of dirs) {
    for (const member of declaredMembers(join(root, dir))) dirs.add(posix.join(dir, member));
  }
  return [...dirs].slice(1).sort();
}

function declaredMembers(dir: string): string[] {
  const patterns = memberPatterns(dir);
  if (patterns.length === 0) return [];
  const { globSync } = require("tinyglobby") as typeof import("tinyglobby");
  const manifests = patterns.map((pattern) => {
    const bang = pattern.startsWith("!") ? "!" : "";
    return bang + posix.join(pattern.slice(bang.length).replaceAll("\\", "/"), "package.json");
  });
  return globSync(
    manifests.map((pattern) => pattern.replace(/^(!?)\/+/, "$1")),
    {
      cwd: dir,
      ignore: ["**/node_modules/**", "**/bower_components/**"],
      expandDirectories: false,
      followSymbolicLinks: false,
    },
  )
    .map((file) => posix.dirname(file))
    .filter((member) => member !== ".." && !member.startsWith("../"));
}

function memberPatterns(dir: string): string[] {
  const declared = pnpmSettings(dir).packages ?? readManifest(dir).fields.workspaces;
  const list = isRecord(declared) ? declared.packages : declared;
  return Array.isArray(list) ? list.filter((pattern) => typeof pattern === "string" && pattern !== "") : [];
}

export function pnpmSettings(dir: string): Record<string, unknown> {
  const path = join(dir, pnpmWorkspaceFile);
  if (!isFile(path)) return {};
  const { parse } = require("yaml") as typeof import("yaml");
  try {
    const settings: unknown = parse(readText(path), { logLevel: "error" });
    return isRecord(settings) ? settings : {};
  } catch (error) {
    const cause = messageOf(error).split("\n")[0]?.replace(/:$/, "");
    throw usageError(`Cannot read ${path}: ${cause}. Fix the file and run again.`);
  }
}
