// Tells from the stack whose code is making a call.
import { fileURLToPath } from "node:url";
import { callerFiles } from "./intercept.ts";

/** A stack has the URL of an ES module, and the path of any other. */
function folderTest(name: string): (file: string) => boolean {
  const url = new URL(`../../${name}/`, import.meta.url);
  const [href, path] = [url.href, fileURLToPath(url).replaceAll("\\", "/")];
  return (file) => file.startsWith(href) || file.startsWith(path);
}

export const isRuntimeFile = folderTest("runtime");
const isRunnerFile = folderTest("runners");

let frameworkFiles = /$^/;

/** Takes the files of the framework and its loaders, whose own reads and processes are not the tests'. */
export function setFrameworkFiles(pattern: RegExp): void {
  frameworkFiles = pattern;
}

export const isFrameworkFile = (file: string): boolean => frameworkFiles.test(file) || isRunnerFile(file);

/** Neither Node's nor mutest's. */
export const isOutsideFile = (file: string): boolean =>
  file !== "" && !file.startsWith("node:") && !isRuntimeFile(file) && !isRunnerFile(file);

export const isProjectFile = (file: string): boolean =>
  isOutsideFile(file) && !file.includes("/node_modules/");

/**
 * Whether the call under way comes from the project, perhaps through a library, rather than from the framework.
 * `unclear` is the answer when neither is on the stack.
 */
export function isProjectCall(unclear = true): boolean {
  for (const file of callerFiles()) {
    if (isFrameworkFile(file)) return false;
    if (isProjectFile(file)) return true;
  }
  return unclear;
}

/** The file that has made the call under way, past mutest's own hooks. */
export function directCaller(): string {
  return callerFiles(10).find((file) => file !== "" && !isRuntimeFile(file)) ?? "";
}
