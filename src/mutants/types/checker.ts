import { relative } from "node:path";
import { API } from "typescript/sync";
import { type FileChecker, openFile } from "./check-file.ts";
import { compilerPath, isCheckable } from "./configs.ts";
import type { PlacedError } from "./dependants.ts";
import type { Question, Rejection } from "./messages.ts";
import { NEVER_NULLISH } from "./never-nullish.ts";
import type { CheckedEdit } from "./program.ts";
import { findProjects, type Notes } from "./projects.ts";
import { findSealedBodies, type SealedBody } from "./sealed-bodies.ts";

/** Yields the first compiler error that each of one file's mutants brings in. It is fastest file by file. */
export type Checker = (file: string, questions: Question[]) => AsyncGenerator<Rejection | undefined>;

/** `sources` are texts by file. They stand in for the disk, where `--in-place` may have put a mutant. */
export function createChecker(root: string, sources: Map<string, string>, notes: Notes): Checker {
  const api = new API({ cwd: root });
  const texts = new Map([...sources].map(([file, text]) => [compilerPath(root, file), text]));
  const projects = findProjects(api, root, texts, notes);
  let current: { file: string; check?: FileChecker } | undefined;

  async function open(file: string): Promise<FileChecker | undefined> {
    const [path, text] = [compilerPath(root, file), sources.get(file)];
    if (text === undefined || !isCheckable(file)) return undefined;
    return openFile(projects, { file, path, text, bodies: sealedBodiesOf(api, path, text) });
  }

  const describe = ({ path, line, code, message }: PlacedError): string =>
    `${compilerPath(relative(root, path))}:${line}: TS${code}: ${message}`;

  return async function* (file, questions) {
    if (current?.file !== file) current = { file, check: await open(file) };
    const { check } = current;
    const errors = check?.(questions.map(({ edit }) => edit));
    for (const { withoutDeadCode, ifNeverNullish } of questions) {
      const error: PlacedError | undefined = (await errors?.next())?.value;
      if (check && error)
        yield { message: describe(error), isInDeadCode: await anyCompiles(check, withoutDeadCode) };
      else if (check && (await anyCompiles(check, ifNeverNullish)))
        yield { message: NEVER_NULLISH, isInDeadCode: false };
      else yield undefined;
    }
  };
}

async function anyCompiles(check: FileChecker, edits: CheckedEdit[]): Promise<boolean> {
  // One at a time, since screening a batch does not know of unreachable code.
  for (const edit of edits) for await (const error of check([edit])) if (!error) return true;
  return false;
}

/** JavaScript has none, since an assignment in any method there declares a property. */
function sealedBodiesOf(api: API, path: string, text: string): SealedBody[] {
  if (!/\.[cm]?tsx?$/i.test(path)) return [];
  const parsed = api.createSourceFile(path, text);
  try {
    return findSealedBodies(parsed.sourceFile, text);
  } finally {
    parsed.dispose();
  }
}
