// The tests that run today cannot tell what a test reached before it was removed or rewritten. This gives a safe guess.
import { join } from "node:path";
import type { Project } from "../../model/project.ts";
import { statOf } from "../../util/disk.ts";
import type { Change } from "./changes.ts";
import { projectFiles } from "./files.ts";
import { type Imports, readImports, specifiersIn } from "./imports.ts";
import { isTestSupport } from "./kinds.ts";
import { isSourceName, isWithin } from "./paths.ts";

export interface LostReach {
  /** Set when the lost tests may have reached any file. It starts a sentence. */
  anywhereSince?: string;
  /** Otherwise, the files that they may have reached. */
  files: Set<string>;
}

/** Up to the end of the title, or to the bracket where a table or a computed title follows. */
const testStart =
  /(?<![\w.$])(?:t\.)?(?:describe|suite|context|it|test|specify)(?:\.\w+)*\s*[(`]\s*(?:(["'`])(?:\\.|(?!\1).)*\1)?/g;
/** One added line of this kind can stop other tests from running. */
const switchOff =
  /\.(?:only|skip|todo|skipIf|runIf)\b|\b(?:only|skip|todo)\s*:|\b(?:fit|fdescribe)\(|^\s*return;?\s*$/gm;
/** Ways to run code that no import names. */
const unseenLoad =
  /\b(?:import|require)\s*\(\s*(?!["'][^"']*["']\s*\))|import\.meta\.glob|\b(?:child_process|worker_threads|execa|zx|tinyexec|cross-spawn)\b/;

/** `changes` are those to tests, their helpers and their data. */
export function lostReach(project: Project, changes: Change[]): LostReach {
  const old = changes.filter(({ path, isNew }) => !isNew && !path.endsWith(".snap"));
  if (old.length === 0) return { files: new Set() };
  const all = projectFiles(project.root);
  const imports = readImports(project, all, ({ dir }) => all.filter((file) => isWithin(dir, file)));
  const anywhere = (cause: string): LostReach => ({ anywhereSince: cause, files: new Set() });

  const rewritten = new Map<string, string>();
  for (const { path, before } of old) {
    const stats = statOf(join(project.root, path));
    if (!stats) return anywhere(`${path} was deleted or renamed`);
    if (stats.isDirectory()) return anywhere(`The tests in ${path} have changed`);
    const after = imports.textOf(path);
    if (before !== undefined && losesTest(before, after)) return anywhere(`${path} has lost a test`);
    if (before === undefined || losesLine(before, after)) rewritten.set(path, before ?? "");
  }
  if (rewritten.size === 0) return { files: new Set() };

  // What a helper or a table of cases made the tests reach shows in the imports of those tests.
  const support = new Set(all.filter((file) => isTestSupport(project, file)));
  const users = [...support].filter((file) =>
    [...imports.closureOf([file], (each) => support.has(each))].some((each) => rewritten.has(each)),
  );
  const starts = [...users];
  for (const file of new Set([...rewritten.keys(), ...users])) {
    const text = rewritten.get(file) ?? imports.textOf(file);
    const found = loadedBy(file, text, imports);
    if (!found) return anywhere(`${file} loads code that its imports do not name`);
    starts.push(...found);
  }
  const files = imports.closureOf(starts);
  const opaque = [...files].find((file) => !loadedBy(file, imports.textOf(file), imports));
  return opaque
    ? anywhere(`A rewritten test uses ${opaque}, which loads code that its imports do not name`)
    : { files };
}

/** Undefined when the text may load files that cannot be named. */
function loadedBy(file: string, text: string, imports: Imports): string[] | undefined {
  if (!isSourceName(file)) return [];
  const found = specifiersIn(text).map((specifier) => imports.resolve(file, specifier));
  return unseenLoad.test(text) || found.includes(undefined) ? undefined : found.flatMap((each) => each ?? []);
}

export function losesTest(before: string, after: string): boolean {
  // A formatter may change the quotes and the line breaks.
  const found = (text: string, pattern: RegExp): string[] =>
    (text.match(pattern) ?? []).map((each) => each.replace(/[\s"'`]/g, ""));
  return (
    !isPartOf(found(before, testStart), found(after, testStart)) ||
    !isPartOf(found(after, switchOff), found(before, switchOff))
  );
}

/** An import that only names more is no loss, and neither is a comment. */
function losesLine(before: string, after: string): boolean {
  const linesOf = (text: string): string[] =>
    text
      .split("\n")
      .map((line) => line.trim().replace(/^import .* from /, ""))
      .filter((line) => line !== "" && !line.startsWith("//"));
  const commentsIn = (text: string): number => text.split("/*").length;
  // A block comment can take code away without touching its lines.
  return !isPartOf(linesOf(before), linesOf(after)) || commentsIn(after) > commentsIn(before);
}

/** Whether `whole` has each item at least as often as `part`. */
function isPartOf(part: string[], whole: string[]): boolean {
  const counts = new Map<string, number>();
  for (const item of whole) counts.set(item, (counts.get(item) ?? 0) + 1);
  for (const item of part) counts.set(item, (counts.get(item) ?? 0) - 1);
  return [...counts.values()].every((count) => count >= 0);
}
