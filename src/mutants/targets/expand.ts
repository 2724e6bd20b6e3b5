import picomatch from "picomatch";
import type { Argument } from "./argument.ts";
import { isInMainFolders, packageSources } from "./package-sources.ts";
import { below, isHidden, isWithin } from "./paths.ts";
import type { Tree } from "./tree.ts";

/** Every file that an argument matches, of whatever kind. */
export function matchingFiles(argument: Argument, tree: Tree): string[] {
  switch (argument.form) {
    case "file":
      return tree.has(argument.path) ? [argument.path] : [];
    case "folder":
      return tree.files.filter((file) => isWithin(argument.path, file));
    case "glob": {
      // A glob that matches a folder takes what is in it, as it would had the shell expanded it.
      const glob = argument.glob.normalize();
      const matches = picomatch([glob, `${glob}/**/*`], { dot: true, nonegate: true });
      return tree.files.filter(
        (file) => isWithin(argument.path, file) && matches(below(argument.path, file).normalize()),
      );
    }
    case "package": {
      const sources = new Set(packageSources(tree, argument.package).sources);
      return tree.files.filter((file) => sources.has(file) || isInMainFolders(tree, argument.package, file));
    }
    default:
      return [];
  }
}

/** A folder or glob passes over the hidden folders and the build output below it. */
export function isPassedOver(file: string, base: string, tree: Tree): boolean {
  return isHidden(below(base, file)) || (tree.isOutput(file) && !tree.isOutput(`${base}/*`));
}
