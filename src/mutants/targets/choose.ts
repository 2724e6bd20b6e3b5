import { join, posix } from "node:path";
import type { Package } from "../../model/project.ts";
import { readText } from "../../model/source.ts";
import type { LineRange, Target } from "../../model/target.ts";
import { usageError } from "../../util/errors.ts";
import { didYouMean } from "../../util/suggest.ts";
import type { Argument } from "./argument.ts";
import { isPassedOver, matchingFiles } from "./expand.ts";
import { visibleEntries } from "./glob-hint.ts";
import { reasonToLeaveOut } from "./kinds.ts";
import { packageSources } from "./package-sources.ts";
import { commonFolder, isSourceName } from "./paths.ts";
import type { Tree } from "./tree.ts";

export interface Request {
  /** As the user wrote it. */
  text: string;
  argument: Argument;
}

export interface Choice {
  targets: Target[];
  /** Paths that exist but give nothing to mutate. A shell may have put them there, so alone they are no error. */
  leftOut: { text: string; reason: string; surprising: boolean }[];
}

/** The sources that the targets stand for, before exclusions. A file may come more than once. */
export function chooseSources(requests: Request[], tree: Tree): Choice {
  const paths = requests.flatMap(({ argument }) =>
    argument.form === "file" || argument.form === "folder" ? [argument] : [],
  );
  const named = new Set(paths.map(({ path }) => path));
  // Plain paths may all be one pattern that the shell expanded, which then started here.
  const sharedBase = commonFolder(
    paths.map(({ form, path }) => (form === "file" ? posix.dirname(path) : path)),
  );
  const choice: Choice = { targets: [], leftOut: [] };

  for (const { text, argument } of requests) {
    const found = argument.form === "package" ? choosePackage(argument.package, tree) : undefined;
    const sources = found?.targets.map(({ file }) => file) ?? sourcesOf(argument, tree, sharedBase);
    if (found && sources.length > 0) choice.leftOut = choice.leftOut.concat(found.leftOut);
    const lines = argument.form === "file" ? argument.lines : undefined;
    for (const file of sources) {
      choice.targets.push(
        lines ? { file, lines: [checkedLines(lines, join(tree.project.root, file), text)] } : { file },
      );
    }
    if (sources.length > 0) continue;
    const reason = whyNothing(argument, tree, sharedBase);
    if (!reason || lines || !mayBeExpanded(argument, tree, named)) throw noMatch(text, reason, tree);
    choice.leftOut.push({ text, reason, surprising: isSurprising(argument, tree) });
  }
  const [first] = choice.leftOut;
  if (first && choice.targets.length === 0) throw noMatch(first.text, first.reason, tree);
  return choice;
}

/** The default sources of a package. */
export function choosePackage(member: Package, tree: Tree): Choice {
  const { sources, leftOut } = packageSources(tree, member);
  return {
    targets: sources.map((file) => ({ file })),
    leftOut: Array.from(leftOut, ([text, reason]) => ({ text, reason, surprising: false })),
  };
}

export function sourcesOf(argument: Argument, tree: Tree, sharedBase = "."): string[] {
  const base = argument.form === "glob" ? argument.path : sharedBase;
  const start = argument.form === "glob" || argument.form === "folder" ? argument.path : undefined;
  const isSource = (file: string): boolean => !reasonToLeaveOut(tree.project, file, base);
  return matchingFiles(argument, tree).filter(
    (file) => [file, ...tree.ownersOf(file)].some(isSource) && !(start && isPassedOver(file, start, tree)),
  );
}

function whyNothing(argument: Argument, tree: Tree, base: string): string | undefined {
  if (argument.form === "missing") return undefined;
  if (argument.form === "unusable") return argument.reason;
  if (argument.form !== "package" && argument.path.split("/").includes("node_modules")) return "a dependency";
  if (argument.form === "file")
    return reasonToLeaveOut(tree.project, argument.path, base) ?? "ignored by git";
  if (matchingFiles(argument, tree).some(isSourceName))
    return "only tests, declarations, configs or build output";
  return argument.form === "glob" ? undefined : "without source files, other than git-ignored ones";
}

function mayBeExpanded(argument: Argument, tree: Tree, named: Set<string>): boolean {
  if (argument.form !== "folder") return argument.form === "file" || argument.form === "unusable";
  const siblings = visibleEntries(tree.project.root, posix.dirname(argument.path));
  return siblings.every((path) => named.has(path)) || matchingFiles(argument, tree).some(isSourceName);
}

/** Whether a path looks like a source, so that the user should hear that it was left out. */
function isSurprising(argument: Argument, { project }: Tree): boolean {
  if (argument.form !== "file") return argument.form === "unusable";
  return !reasonToLeaveOut(project, argument.path, posix.dirname(argument.path));
}

function noMatch(text: string, reason: string | undefined, { project, files }: Tree): Error {
  if (reason)
    return usageError(
      `The target "${text}" has nothing to mutate: it is ${reason}. Name the sources to test.`,
    );
  const names = [...project.packages.flatMap(({ name }) => name ?? []), ...files.filter(isSourceName)];
  const advice = /[*?]/.test(text) ? " Git-ignored files do not count." : didYouMean(text, names);
  return usageError(
    `The target "${text}" matches no source file.${advice || " Check its spelling and the working folder."}`,
  );
}

function checkedLines(lines: LineRange, path: string, text: string): LineRange {
  if (lines.first < 1 || lines.last < lines.first) {
    throw usageError(
      `The target "${text}" has no lines. They count from 1, and the first comes before the last.`,
    );
  }
  const { length } = readText(path)
    .trimEnd()
    .split(/\r\n?|\n/);
  if (lines.first > length)
    throw usageError(`The target "${text}" starts past the file's last line, ${length}.`);
  return lines;
}
