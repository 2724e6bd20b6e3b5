import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";

export interface Installed {
  /** Real, absolute path. */
  dir: string;
  version: string;
  major: number;
}

/** The copy of a package that code in `from` would load. A framework always comes from the user's project. */
export function installedPackage(name: string, from: string): Installed {
  for (let folder = from; ; folder = dirname(folder)) {
    const manifest = join(folder, "node_modules", name, "package.json");
    if (existsSync(manifest)) {
      const { version } = JSON.parse(readFileSync(manifest, "utf8")) as { version: string };
      return { dir: realpathSync(dirname(manifest)), version, major: Number.parseInt(version, 10) };
    }
    if (dirname(folder) === folder) throw new Error(`${name} is not installed in a node_modules folder`);
  }
}
