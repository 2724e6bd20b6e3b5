import picomatch from "picomatch";
import type { Project } from "../model/project.ts";
import type { Argument } from "./argument.ts";
import { projectFiles } from "./files.ts";
import { isHidden, outputTest, packageFiles } from "./package-sources.ts";
import { below, isWithin } from "./paths.ts";

/** The project's files, read once for all targets. */
export interface Tree {
  project: Project;
  files: string[];
  has(file: string): boolean;
  isOutput(file: string): boolean;
}

export function readTree(project: Project): Tree {
  const files = projectFiles(project.root);
  // macOS may give the accents of one name composed to git and decomposed to us.
  const names = new Set(files.map((file) => file.normalize()));
  return { project, files, has: (file) => names.has(file.normalize()), isOutput: outputTest(project, files) };
}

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
    case "package":
      return packageFiles(tree.project, tree.files, argument.package);
    default:
      return [];
  }
}

/** A folder or glob passes over the hidden folders and the build output below it. */
export function isPassedOver(file: string, base: string, tree: Tree): boolean {
  return isHidden(below(base, file)) || (tree.isOutput(file) && !tree.isOutput(`${base}/*`));
}
