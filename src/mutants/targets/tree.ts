import type { Project } from "../../model/project.ts";
import { outputTest } from "./build-output.ts";
import { projectFiles } from "./files.ts";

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
