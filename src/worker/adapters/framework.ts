import { readFileSync } from "node:fs";
import { join } from "node:path";
import { installedPackage } from "../../project/installed.ts";

export interface Installed {
  /** Real, absolute path. */
  dir: string;
  version: string;
  major: number;
}

/** The copy that code in `from` would load. A framework always comes from the user's project. */
export function installedFramework(name: string, from: string): Installed {
  const dir = installedPackage(from, name);
  if (!dir) throw new Error(`${name} is not installed in a node_modules folder`);
  const { version } = JSON.parse(readFileSync(join(dir, "package.json"), "utf8")) as { version: string };
  return { dir, version, major: Number.parseInt(version, 10) };
}
