import { join } from "node:path";
import { parse } from "jsonc-parser";
import { readText } from "../../model/source.ts";
import { isFile } from "../../util/disk.ts";
import { foldersUp } from "../../util/paths.ts";
import { Refusal } from "../host/refusal.ts";

interface Target {
  builder?: string;
  options?: { runner?: string };
}

type Projects = Record<string, Partial<Record<"architect" | "targets", { test?: Target }>>>;

/** Throws unless `ng test` with these arguments tests one project, on Vitest. */
export function refuseOtherBuilders(args: string[]): void {
  const path = foldersUp(process.cwd())
    .map((dir) => join(dir, "angular.json"))
    .find(isFile);
  const { projects = {} }: { projects?: Projects } = (path && parse(readText(path))) || {};
  const named = args.filter((arg) => Object.hasOwn(projects, arg));
  const tested = (named.length > 0 ? named : Object.keys(projects)).flatMap(
    (name) => (projects[name]?.architect ?? projects[name]?.targets)?.test ?? [],
  );
  const [target, another] = tested;
  if (another) throw new Refusal("`ng test` runs the tests of several projects in turn");
  const isKarma = target?.options?.runner === "karma" || args.some((arg) => /^(--runner=)?karma$/.test(arg));
  if (target?.builder !== "@angular/build:unit-test" || isKarma)
    throw new Refusal("`ng test` does not run its tests on Vitest, with the unit-test builder");
}
