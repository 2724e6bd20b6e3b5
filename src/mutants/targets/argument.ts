import { realpathSync, statSync } from "node:fs";
import { isAbsolute, resolve, sep } from "node:path";
import type { Package, Project } from "../../model/project.ts";
import type { LineRange } from "../../model/target.ts";
import { statOf } from "../../util/disk.ts";
import { pathFrom } from "../../util/paths.ts";

/** What one target stands for. Paths are real, and from the project root. */
export type Argument =
  | { form: "file"; path: string; lines?: LineRange }
  | { form: "folder"; path: string }
  | { form: "glob"; path: string; glob: string }
  | { form: "package"; package: Package }
  | { form: "unusable"; reason: string }
  | { form: "missing" };

/** A path that exists is taken as it is, so `app/[id]/page.tsx` needs no escapes. */
export function readArgument(text: string, dir: string, project: Project): Argument {
  if (text === "") return { form: "missing" };
  const plain = text.replaceAll(sep, "/").replace(/(^|\/)\.\.\.$/, "$1.");
  const named = locate(resolveName(dir, plain), project);
  if (named.form !== "missing") return named;

  const member = project.packages.find(({ name }) => name === text);
  if (member) return { form: "package", package: member };

  // A column may follow, as in the place of a mutant that a report gives.
  const [, path, first, last = first] = /^(.+?):(\d+)(?:-(\d+)|:\d+)?$/s.exec(plain) ?? [];
  const file = path === undefined ? undefined : locate(resolveName(dir, path), project);
  if (file?.form === "file") return { ...file, lines: { first: Number(first), last: Number(last) } };
  if (file?.form === "unusable") return file;

  return /[*?[{(]/.test(plain) ? readGlob(plain.replace(/\/\.?$/, ""), dir, project) : named;
}

/** The leading folders that exist are no part of the pattern, whatever characters they have. */
function readGlob(text: string, dir: string, project: Project): Argument {
  const parts = text.split("/");
  const folderAt = (count: number): string =>
    resolveName(
      dir,
      parts
        .slice(0, count)
        .map((part) => `${part}/`)
        .join(""),
    );
  let count = 0;
  while (count < parts.length - 1 && statOf(folderAt(count + 1))) count++;
  const base = locate(folderAt(count), project);
  if (base.form !== "folder") return base.form === "file" ? { form: "missing" } : base;
  return { form: "glob", path: base.path, glob: withLiteralBrackets(parts.slice(count).join("/")) };
}

/** Brackets that hold no alternatives are part of a name, as in the route group app/(shop). */
export function withLiteralBrackets(glob: string): string {
  return glob.replace(/(?<![!?*+@\\])\(([^|()]*)\)/g, "\\($1\\)");
}

/** An accent may be typed as one character and stored as two, or the other way round. */
function resolveName(dir: string, name: string): string {
  const spellings = new Set([name, name.normalize("NFC"), name.normalize("NFD")]);
  return [...spellings].map((each) => resolve(dir, each)).find(statOf) ?? resolve(dir, name);
}

function locate(path: string, project: Project): Argument {
  const stats = statOf(path);
  if (!stats) return { form: "missing" };
  let real: string;
  try {
    real = realpathSync.native(path);
  } catch {
    return { form: "unusable", reason: "a link that leads nowhere" };
  }
  const fromRoot = pathFrom(project.root, real);
  if (fromRoot.split("/")[0] === ".." || isAbsolute(fromRoot)) {
    return { form: "unusable", reason: `outside the project, ${project.root}` };
  }
  return { form: statSync(real).isDirectory() ? "folder" : "file", path: fromRoot };
}
