import { join } from "node:path";
import { readText } from "../model/source.ts";
import { isFile } from "../util/disk.ts";
import { readManifest } from "./manifest.ts";
import { pnpmWorkspaceFile } from "./workspace.ts";

/** How the project's package manager runs scripts. */
export interface Manager {
  name: "npm" | "pnpm" | "yarn";
  /** Yarn 2 and later have a shell of their own, and run no pre- and post-scripts. */
  modernYarn: boolean;
  /** The `node-options` of .npmrc, which becomes NODE_OPTIONS in every script. */
  nodeOptions?: string;
}

export function managerOf(root: string): Manager {
  const has = (...files: string[]): boolean => files.some((file) => isFile(join(root, file)));
  const declared = /^(npm|pnpm|yarn)@(\d+)/.exec(String(readManifest(root).fields.packageManager));
  const is = (name: string, ...files: string[]): boolean => (declared ? declared[1] === name : has(...files));
  if (is("yarn", "yarn.lock", ".yarnrc.yml")) {
    return { name: "yarn", modernYarn: declared ? Number(declared[2]) > 1 : has(".yarnrc.yml") };
  }
  const npmrc = has(".npmrc") ? readText(join(root, ".npmrc")) : "";
  return {
    name: is("pnpm", "pnpm-lock.yaml", pnpmWorkspaceFile) ? "pnpm" : "npm",
    modernYarn: false,
    nodeOptions: /^[ \t]*node-options[ \t]*=[ \t]*(["']?)(.*?)\1[ \t]*$/m.exec(npmrc)?.[2],
  };
}
