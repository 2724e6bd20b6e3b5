import { relative } from "node:path";
import { API } from "typescript/sync";
import { applyMutant, type Mutant } from "../mutant.ts";
import { compilerPath, isCheckable } from "./configs.ts";
import { dependantsOf, type Finding, firstErrorAmong } from "./dependants.ts";
import { type CompilerError, firstNewError, type View } from "./program.ts";
import { findProjects, type Notes, type Projects } from "./projects.ts";
import { findSealedBodies, hollowOthers, type SealedBody } from "./sealed-bodies.ts";

/** Gives the first compiler error that a mutant brings in. It is fastest when asked file by file. */
export type Checker = (mutant: Mutant) => Promise<string | undefined>;

type FileChecker = (mutant: Mutant) => Promise<Finding | undefined>;

/** `sources` are texts by file. They stand in for the disk, where `--in-place` may have put a mutant. */
export function createChecker(root: string, sources: Map<string, string>, notes: Notes): Checker {
  const api = new API({ cwd: root });
  const texts = new Map([...sources].map(([file, text]) => [compilerPath(root, file), text]));
  const projects = findProjects(api, root, texts, notes);
  let current: { file: string; check?: FileChecker } | undefined;

  return async (mutant) => {
    const { file } = mutant;
    if (current?.file !== file) {
      const text = isCheckable(file) ? sources.get(file) : undefined;
      const source = text === undefined ? undefined : { file, path: compilerPath(root, file), text };
      current = { file, check: source && (await openFile(api, projects, source)) };
    }
    const error = await current.check?.(mutant);
    return (
      error && `${compilerPath(relative(root, error.path))}:${error.line}: TS${error.code}: ${error.message}`
    );
  };
}

async function openFile(
  api: API,
  projects: Projects,
  { file, path, text }: { file: string; path: string; text: string },
): Promise<FileChecker | undefined> {
  const owner = await projects.ownerOf(file);
  if (!owner) return undefined;
  const downstream = projects.downstreamOf(owner, file);
  projects.closeAllBut([owner, ...downstream]);
  const program = await projects.open(owner);
  if (!program) return undefined;

  const allErrors = (view: View): CompilerError[] => [
    ...view.errorsIn(path),
    ...(owner.emitsDeclarations ? view.declarationErrorsIn(path) : []),
  ];
  const original = program.view(undefined, (view) => ({
    errors: allErrors(view),
    declarations: view.declarationsOf(path),
  }));
  const errorsWith = (text: string): CompilerError[] =>
    program.view({ path, text }, (view) => view.errorsIn(path));
  const bodies = sealedBodiesOf(api, path, text);
  let focus: { body: SealedBody; text: string } | undefined;

  /** Only this body can gain an error, so the others are left out, unless leaving them out shows. */
  function checkInBody(mutant: Mutant, body: SealedBody): CompilerError | undefined {
    if (focus?.body !== body) {
      const hollowed = hollowOthers(text, bodies, body);
      const shows = hollowed !== text && firstNewError(original.errors, errorsWith(hollowed));
      focus = { body, text: shows ? text : hollowed };
    }
    return firstNewError(original.errors, errorsWith(applyMutant(focus.text, mutant)), mutant);
  }

  const checkEverywhere: FileChecker = async (mutant) => {
    const edit = { path, text: applyMutant(text, mutant) };
    const { error, declarations } = program.view(edit, (view) => {
      const error = firstNewError(original.errors, allErrors(view), mutant);
      return { error, declarations: error ? undefined : view.declarationsOf(path) };
    });
    if (error) return { ...error, path };
    if (declarations !== undefined && declarations === original.declarations) return undefined;

    let found = firstErrorAmong(program, dependantsOf(program, path), edit);
    for (const config of downstream) {
      if (found) break;
      const other = await projects.open(config);
      const files = [...config.rootFiles].filter((file) => file !== path && other?.files.has(file));
      if (other?.files.has(path)) found = firstErrorAmong(other, files, edit);
    }
    return found;
  };

  return async (mutant) => {
    const body = bodies.find(({ start, end }) => start <= mutant.start && mutant.end <= end);
    if (!body) return checkEverywhere(mutant);
    const error = checkInBody(mutant, body);
    return error && { ...error, path };
  };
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
