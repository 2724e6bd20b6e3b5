import type { Project } from "../../model/project.ts";
import { once } from "../../util/collections.ts";
import { isHtml } from "../../util/components.ts";
import { outputTest } from "./build-output.ts";
import { projectFiles } from "./files.ts";
import { templateOwners } from "./templates.ts";

/** The project's files, read once for all targets. */
export interface Tree {
  project: Project;
  files: string[];
  has(file: string): boolean;
  isOutput(file: string): boolean;
  /** The files of the Angular components whose template a file is. It is a source if one of them is. */
  ownersOf(file: string): string[];
}

export function readTree(project: Project): Tree {
  const files = projectFiles(project.root);
  // macOS may give the accents of one name composed to git and decomposed to us.
  const names = new Set(files.map((file) => file.normalize()));
  const owners = once(() => templateOwners(project.root, files));
  return {
    project,
    files,
    has: (file) => names.has(file.normalize()),
    isOutput: outputTest(project, files),
    ownersOf: (file) => (isHtml(file) ? (owners().get(file) ?? []) : []),
  };
}
