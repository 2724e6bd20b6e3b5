// Tells from the stack whose code is reading a variable or a file.
import { callerFiles } from "../core/intercept.ts";
import { isFrameworkFile as isFramework, isRuntimeFile } from "../core/stack.ts";

export interface Reader {
  /** The innermost file that is not Node's. */
  file: string;
  isFramework: boolean;
  /** The project's file that reads, itself or through one call of the framework such as `import.meta.env`. */
  projectFile?: string;
  /** Whether the project is behind the call, perhaps through dependencies. */
  isForProject: boolean;
}

export function currentReader(): Reader {
  const files = callerFiles().filter(
    (file) => file !== "" && !file.startsWith("node:") && !isRuntimeFile(file),
  );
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
