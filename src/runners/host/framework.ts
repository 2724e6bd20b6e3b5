import { installedPackage, installedVersion } from "../../project/installed.ts";
import type { RunnerPackage } from "./descriptor.ts";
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

/** Why a release cannot run warm, as a clause. Undefined when it can. */
export function versionRefusal(
  { title, oldest, newest }: RunnerPackage,
  version: string,
): string | undefined {
  const major = Number.parseInt(version, 10);
  if (major >= oldest && major <= newest) return undefined;
  return `the project has ${title} ${version}, and the warm engine runs ${title} ${oldest} to ${newest}`;
}

/** The framework of the working folder, if its version can run warm. Call it before using any of its internals. */
export function warmFramework(framework: RunnerPackage): Installed & { title: string } {
  const installed = installedFramework(framework.name, process.cwd());
  const refusal = versionRefusal(framework, installed.version);
  if (refusal) throw new Refusal(refusal);
  return { ...installed, title: `${framework.title} ${installed.version}` };
}
