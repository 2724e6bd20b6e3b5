import { type FrameworkName, releaseName, versionRefusal } from "../../model/warm-versions.ts";
import { installedPackage, installedVersion } from "../../project/installed.ts";
import { Refusal } from "./refusal.ts";

export interface Installed {
  /** Real, absolute path. */
  dir: string;
  version: string;
  major: number;
  minor: number;
}

/** The copy that code in `from` would load. A framework always comes from the user's project. */
export function installedFramework(name: string, from: string): Installed {
  const [dir, version] = [installedPackage(from, name), installedVersion(from, name)];
  if (!dir || !version) throw new Refusal(`${name} is not installed in a node_modules folder`);
  const [major = 0, minor = 0] = version.split(".").map((part) => Number.parseInt(part, 10));
  return { dir, version, major, minor };
}

/** The framework of the working folder, if its version can run warm. Call it before using any of its internals. */
export function warmFramework(name: FrameworkName): Installed & { title: string } {
  const installed = installedFramework(name, process.cwd());
  const refusal = versionRefusal(name, installed.version);
  if (refusal) throw new Refusal(refusal);
  return { ...installed, title: releaseName(name, installed.version) };
}
