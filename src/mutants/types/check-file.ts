import { applyMutant } from "../../model/mutant.ts";
import { dependantsOf, type PlacedError, firstErrorAmong } from "./dependants.ts";
import { type CheckedEdit, type CompilerError, firstNewError, type View } from "./program.ts";
import type { Projects } from "./projects.ts";
import { screen } from "./screen.ts";
import { bodyAround, hollowOut, type SealedBody } from "./sealed-bodies.ts";

interface CheckedFile {
  /** From the project root. */
  file: string;
  path: string;
  text: string;
  bodies: SealedBody[];
}

/** Yields the first error that each mutant brings in. */
export type FileChecker = (mutants: CheckedEdit[]) => AsyncGenerator<PlacedError | undefined>;

/** Undefined for a file that no usable tsconfig reaches. */
export async function openFile(projects: Projects, source: CheckedFile): Promise<FileChecker | undefined> {
  const { file, path, text, bodies } = source;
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

  // Only this body can gain an error, so the others are left out, unless leaving them out shows.
  let focus: { body: SealedBody; text: string } | undefined;
  const checkInBody = (mutant: CheckedEdit, body: SealedBody): PlacedError | undefined => {
    if (focus?.body !== body) {
      const hollowed = hollowOut(text, bodies, body);
      const shows = hollowed !== text && firstNewError(original.errors, errorsWith(hollowed));
      focus = { body, text: shows ? text : hollowed };
    }
    const error = firstNewError(original.errors, errorsWith(applyMutant(focus.text, mutant)), mutant);
    return error && { ...error, path };
  };

  const checkEverywhere = async (mutant: CheckedEdit): Promise<PlacedError | undefined> => {
    const edit = { path, text: applyMutant(text, mutant) };
    const { error, declarations } = program.view(edit, (view) => {
      const error = firstNewError(original.errors, allErrors(view), mutant);
      return { error, declarations: error ? undefined : view.declarationsOf(path) };
    });
    if (error) return { ...error, path };
    if (declarations !== undefined && declarations === original.declarations) return undefined;

    projects.notes.importers?.();
    let found = firstErrorAmong(program, dependantsOf(program, path), edit);
    for (const config of downstream) {
      if (found) break;
      const other = await projects.open(config);
      const files = [...config.rootFiles].filter((file) => file !== path && other?.files.has(file));
      if (other?.files.has(path)) found = firstErrorAmong(other, files, edit);
    }
    return found;
  };

  return async function* (mutants) {
    const cleared = screen(mutants, source, errorsWith);
    for (const mutant of mutants) {
      const body = bodyAround(bodies, mutant);
      if (cleared.has(mutant)) yield undefined;
      else yield body ? checkInBody(mutant, body) : await checkEverywhere(mutant);
    }
  };
}
