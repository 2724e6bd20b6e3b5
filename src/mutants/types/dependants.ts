import { firstNewError, type CompilerError, type Program } from "./program.ts";

export interface PlacedError extends CompilerError {
  path: string;
}

const importersByProgram = new WeakMap<Program, Map<string, string[]>>();
const errorsByProgram = new WeakMap<Program, Map<string, CompilerError[]>>();

/** The files that can see this one's types, nearest first. */
export function dependantsOf(program: Program, path: string): string[] {
  const reached = new Set([path]);
  for (const file of reached) {
    const seenBy = program.isSeenOnlyByImporters(file) ? importersIn(program).get(file) : program.files;
    for (const dependant of seenBy ?? []) reached.add(dependant);
    if (seenBy === program.files) break;
  }
  return [...reached].slice(1);
}

/** The first error that an edit brings into other files. */
export function firstErrorAmong(
  program: Program,
  files: string[],
  edit: { path: string; text: string },
): PlacedError | undefined {
  const known = errorsByProgram.get(program) ?? new Map<string, CompilerError[]>();
  errorsByProgram.set(program, known);
  // A file's own errors are worked out only once it shows some. Most never do.
  const suspect = program.view(edit, (view) => {
    for (const path of files) {
      const error = firstNewError(known.get(path) ?? [], view.errorsIn(path));
      if (error) return { ...error, path };
    }
    return undefined;
  });
  if (!suspect || known.has(suspect.path)) return suspect;
  known.set(
    suspect.path,
    program.view(undefined, (view) => view.errorsIn(suspect.path)),
  );
  return firstErrorAmong(program, files.slice(files.indexOf(suspect.path)), edit);
}

function importersIn(program: Program): Map<string, string[]> {
  let importers = importersByProgram.get(program);
  if (!importers) {
    importers = new Map([...program.files].map((file) => [file, []]));
    for (const file of program.files) {
      for (const imported of program.importsOf(file)) importers.get(imported)?.push(file);
    }
    importersByProgram.set(program, importers);
  }
  return importers;
}
