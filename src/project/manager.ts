import { join } from "node:path";
import { readText } from "../model/source.ts";
import { isFile } from "../util/disk.ts";
import { readManifest } from "./manifest.ts";
import { pnpmSettings, pnpmWorkspaceFile } from "./workspace.ts";

/** How the project's package manager runs scripts. */
export interface Manager {
  name: "npm" | "pnpm" | "yarn";
  /** Yarn 2 and later have a shell of their own, and run no pre- and post-scripts. */
  modernYarn: boolean;
  /** Whether Yarn keeps the packages in archives, and makes no node_modules. */
  plugAndPlay?: boolean;
  /** The setting that becomes NODE_OPTIONS in every script. */
  nodeOptions?: string;
}

/** As in `${NODE_OPTIONS:- } --experimental-vm-modules`. */
const withVariables = (text: string): string =>
  text.replaceAll(
    /\$\{(\w+)(?::?-([^}]*))?\}/g,
    (_, name: string, fallback = "") => process.env[name] || fallback,
  );

export function managerOf(root: string): Manager {
  const has = (...files: string[]): boolean => files.some((file) => isFile(join(root, file)));
  const declared = /^(npm|pnpm|yarn)@(\d+)/.exec(String(readManifest(root).fields.packageManager));
  const is = (name: string, ...files: string[]): boolean => (declared ? declared[1] === name : has(...files));
  if (is("yarn", "yarn.lock", ".yarnrc.yml")) {
    return {
      name: "yarn",
      modernYarn: declared ? Number(declared[2]) > 1 : has(".yarnrc.yml"),
      plugAndPlay: has(".pnp.cjs"),
    };
  }
  const npmrc = has(".npmrc") ? readText(join(root, ".npmrc")) : "";
  const name = is("pnpm", "pnpm-lock.yaml", pnpmWorkspaceFile) ? "pnpm" : "npm";
  const { nodeOptions } = name === "pnpm" ? pnpmSettings(root) : {};
  return {
    name,
    modernYarn: false,
    nodeOptions:
      typeof nodeOptions === "string"
        ? withVariables(nodeOptions)
        : /^[ \t]*node-options[ \t]*=[ \t]*(["']?)(.*?)\1[ \t]*$/m.exec(npmrc)?.[2],
  };
}
