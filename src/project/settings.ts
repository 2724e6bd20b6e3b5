import { posix } from "node:path";

export const lockfiles = [
  "package-lock.json",
  "npm-shrinkwrap.json",
  "pnpm-lock.yaml",
  "yarn.lock",
  "bun.lock",
  "bun.lockb",
];

/** Tools read these without loading them as modules, some in native code where no hook sees it. */
const configName =
  /(^|\/)(package\.json|[jt]sconfig[^/]*\.json|(?!mutest\.)[^/]+\.(config|workspace)\.[^/]+|\.env[^/]*|\.[^/]+rc(\.[^/]+)?|[^/]+\.patch)$/;

export const isSetting = (file: string): boolean =>
  configName.test(file) || lockfiles.includes(posix.basename(file));
