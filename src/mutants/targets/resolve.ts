import { dirname } from "node:path";
import type { Options } from "../../model/options.ts";
import type { Project } from "../../model/project.ts";
import type { Target } from "../../model/target.ts";
import { compareText } from "../../util/collections.ts";
import { usageError } from "../../util/errors.ts";
import type { Log } from "../../util/log.ts";
import { readArgument } from "./argument.ts";
import { type Choice, choosePackage, chooseSources, type Request, sourcesOf } from "./choose.ts";
import { matchingFiles } from "./expand.ts";
import { unquotedGlobHints } from "./glob-hint.ts";
import { isWithin } from "./paths.ts";
import { readTree, type Tree } from "./tree.ts";

type TargetOptions = Pick<Options, "cwd" | "targets" | "configFile" | "configTargets">;

/** The files and lines to mutate, sorted, each file once. */
export function resolveTargets(project: Project, options: TargetOptions, log: Log): Target[] {
  const tree = readTree(project);
  const given = readRequests(options.targets, options.cwd, project);
  const inherited = given.wanted.length === 0 ? (options.configTargets ?? []) : [];
  const configured = readRequests(inherited, dirname(options.configFile ?? options.cwd), project);

  const excluded = new Set<string>();
  for (const { text, argument } of [...configured.unwanted, ...given.unwanted]) {
    const files = matchingFiles(argument, tree);
    // A glob may be there for files to come, and a path may be git-ignored already.
    if (argument.form === "missing") log.warn(`The exclusion "!${text}" matches no file.`);
    else log.verbose(`Files excluded by "!${text}": ${files.length}.`);
    for (const file of files) excluded.add(file);
  }

  const { targets, leftOut } =
    given.wanted.length > 0
      ? chooseSources(given.wanted, tree)
      : unasked(configured.wanted, options, tree, log);
  const kept = joinTargets(targets.filter(({ file }) => !excluded.has(file)));
  if (kept.length === 0)
    throw usageError("The exclusions leave no file to mutate. Drop or narrow one of them.");

  tellLeftOut(leftOut, log);
  const named = given.wanted.flatMap(({ argument }) =>
    argument.form === "file" && !argument.lines ? argument.path : [],
  );
  const covered = new Set([...excluded, ...kept.map(({ file }) => file)]);
  let omitted: string[] | undefined;
  const findOmitted = (): string[] =>
    (omitted ??= sourcesOf({ form: "folder", path: "." }, tree).filter((file) => !covered.has(file)));
  for (const hint of unquotedGlobHints(project.root, options.cwd, named, findOmitted)) log.warn(hint);
  return kept;
}

function readRequests(
  texts: string[],
  dir: string,
  project: Project,
): Record<"wanted" | "unwanted", Request[]> {
  const request = (text: string): Request => ({ text, argument: readArgument(text, dir, project) });
  const unwanted = texts.filter((text) => text.startsWith("!")).map((text) => request(text.slice(1)));
  const range = unwanted.find(({ argument }) => argument.form === "file" && argument.lines);
  if (range) {
    throw usageError(
      `"!${range.text}" excludes lines, but only files can be excluded. Use a // mutest-disable comment.`,
    );
  }
  return { wanted: texts.filter((text) => !text.startsWith("!")).map(request), unwanted };
}

/** What to mutate when the command names nothing: the config's targets, or else the current package's sources. */
function unasked(configured: Request[], { configFile = "" }: TargetOptions, tree: Tree, log: Log): Choice {
  const { current, root } = tree.project;
  // No shell has expanded these, so each must match.
  const chosen = configured.flatMap((request) => chooseSources([request], tree).targets);
  const choice =
    configured.length === 0
      ? choosePackage(current, tree)
      : { targets: chosen.filter(({ file }) => isWithin(current.dir, file)), leftOut: [] };
  if (choice.targets.length > 0) return choice;
  tellLeftOut(choice.leftOut, log);
  const where = current.dir === "." ? root : current.dir;
  const cause = configured.length > 0 ? `The targets of ${configFile} have no` : "Found no";
  throw usageError(
    `${cause} source files in ${where}. Name the files or folders to mutate, as in: mutest lib`,
  );
}

function tellLeftOut(leftOut: Choice["leftOut"], log: Log): void {
  for (const { text, reason } of leftOut) log.verbose(`Left out ${text}: it is ${reason}.`);
  const [first, ...rest] = leftOut.filter(({ surprising }) => surprising);
  const more = rest.length > 0 ? ` --verbose names ${rest.length} more.` : "";
  if (first) log.warn(`${first.text} is left out: it is ${first.reason}.${more}`);
}

/** A whole file takes in any ranges of it. */
function joinTargets(targets: Target[]): Target[] {
  const byFile = new Map<string, Target>();
  for (const { file, lines } of targets) {
    const earlier = byFile.has(file) ? byFile.get(file)?.lines : [];
    byFile.set(file, earlier && lines ? { file, lines: [...earlier, ...lines] } : { file });
  }
  return [...byFile.values()].sort((a, b) => compareText(a.file, b.file));
}
