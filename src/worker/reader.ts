// Tells from the stack whose code is reading a variable or a file.
import { dirname, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { callerFiles } from "./intercept.ts";

export interface Reader {
  /** The innermost file that is not Node's. */
  file: string;
  isFramework: boolean;
  /** The project's file that reads, itself or through one call of the framework such as `import.meta.env`. */
  projectFile?: string;
  /** Whether the project is behind the call, perhaps through dependencies. */
  isForProject: boolean;
}

const ownFolder = dirname(fileURLToPath(import.meta.url)).replaceAll("\\", "/");

export function currentReader(ownFiles: RegExp): Reader {
  const files = callerFiles().filter(
    (file) => file !== "" && !file.startsWith("node:") && !posix.dirname(file).endsWith(ownFolder),
  );
  const isFramework = (file: string): boolean =>
    ownFiles.test(file) || file.includes(`${ownFolder}/adapters/`);
  // Vite runs a config from a bundle that it writes into node_modules.
  const isProject = (file: string): boolean =>
    !isFramework(file) && !/\/node_modules\/(?!\.vite-temp\/)/.test(file);
  const [file = ""] = files;
  const projectFile = files.slice(0, isFramework(file) ? 2 : 1).find(isProject);
  const behind = files.find((each) => isProject(each) || isFramework(each));
  return {
    file,
    isFramework: file === "" || isFramework(file),
    projectFile,
    isForProject: projectFile !== undefined || (behind !== undefined && isProject(behind)),
  };
}
