// The digest of each kind of input, as it is now.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { GIT_STATE, variableOf, WHOLE_ENVIRONMENT, WHOLE_PROJECT } from "../runtime/trace/inputs.ts";
import { isReplaced, isTransient } from "../runtime/trace/variable-kinds.ts";
import { namesIn, orElse, realPathOf } from "../util/disk.ts";
import { isWithin } from "../util/files.ts";
import { digest } from "./digest.ts";
import { digestFile, type Tree } from "./tree.ts";

export type DigestInput = (input: string, tree: Pick<Tree, "digest" | "digestOf">) => string;

const GIT_QUESTIONS = [
  ["rev-parse", "HEAD", "--symbolic-full-name", "HEAD", "--is-shallow-repository"],
  ["show-ref"],
  ["ls-files", "--stage"],
  ["config", "--get-regexp", String.raw`^(remote|branch|user)\.`],
];

export function lastingVariables(): string[] {
  return Object.keys(process.env)
    .filter((name) => !isReplaced(name) && !isTransient(name))
    .sort();
}

function digestGit(cwd: string): string {
  const options = { cwd, encoding: "utf8", maxBuffer: Infinity, windowsHide: true } as const;
  return digest(GIT_QUESTIONS.map((args) => spawnSync("git", args, options).stdout));
}

/** Of a folder, the names in it count only when the path ends in a slash. */
function digestOutside(path: string, isListed: boolean): string {
  if (isListed) return digest(namesIn(path).sort());
  return orElse(() => digestFile(path, statSync(path)), "absent");
}

/** Anything but a project file is looked at once in a run. */
export function inputDigester(root: string): DigestInput {
  const known = new Map<string, string | undefined>();
  const valueOf = (name: string): string | undefined => process.env[name]?.replaceAll(root, "\0");

  function digestOther(input: string): string | undefined {
    if (input === GIT_STATE) return digestGit(root);
    if (input === WHOLE_ENVIRONMENT) return digest(lastingVariables().map((name) => [name, valueOf(name)]));
    const variable = variableOf(input);
    if (variable !== undefined) return digest(variable, valueOf(variable));
    const path = resolve(root, input);
    const isOutside = isAbsolute(input) || !isWithin(root, realPathOf(path));
    return isOutside || input.endsWith("/") ? digestOutside(path, input.endsWith("/")) : undefined;
  }

  return (input, tree) => {
    if (input === WHOLE_PROJECT) return tree.digest;
    if (!known.has(input)) known.set(input, digestOther(input));
    return known.get(input) ?? tree.digestOf(input);
  };
}
