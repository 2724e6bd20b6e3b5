import type { Mutant } from "../../model/mutant.ts";
import type { Span } from "../tokens.ts";

export interface CheckedEdit extends Pick<Mutant, "start" | "end" | "replacement"> {
  /** Errors here do not count. They are spans of the unmutated text, after the edit. */
  unreachable?: Span[];
}

export interface CompilerError {
  code: number;
  /** An offset in the file's text. */
  start: number;
  line: number;
  message: string;
}

/** What the compiler says of one state of a project. Paths are absolute, with forward slashes. */
export interface View {
  errorsIn(path: string): CompilerError[];
  /** The errors that only a project which emits declarations gets. */
  declarationErrorsIn(path: string): CompilerError[];
  /** All that other files can know of this one's types. Undefined when the compiler cannot write it down. */
  declarationsOf(path: string): string | undefined;
}

/** One tsconfig's files, in either compiler. */
export interface Program {
  /** Without those in node_modules and the standard library. */
  files: Set<string>;
  importsOf(path: string): string[];
  /** False for a script, and for a module that augments another or the global scope. */
  isSeenOnlyByImporters(path: string): boolean;
  /** Views may not be nested. */
  view<T>(edit: { path: string; text: string } | undefined, read: (view: View) => T): T;
  close(): void;
}

/** Errors about unused or unreachable code. Skipping such mutants would hide real gaps in the tests. */
export const ignoredCodes: ReadonlySet<number> = new Set([
  2578, // unused @ts-expect-error
  2869, // the right operand of ?? is unreachable
  6133, // unused name
  6138, // unused property
  6192, // unused imports
  6196, // unused type
  6198, // unused destructured elements
  6199, // unused variables
  6205, // unused type parameters
  7027, // unreachable code
  7028, // unused label
]);

/**
 * The first error of `after` that has no twin in `before`. Twins have the same code at the same place,
 * given the edit between them. Their messages may differ, since those spell out types.
 */
export function firstNewError(
  before: CompilerError[],
  after: CompilerError[],
  edit?: CheckedEdit,
): CompilerError | undefined {
  const key = ({ code, start }: CompilerError, length: number): string => {
    if (!edit || start < edit.start) return `${code} at ${start}`;
    const past = start - edit.start - length;
    return past < 0 ? `${code} in the edit` : `${code} at ${past} past the edit`;
  };
  const known = before.map((error) => key(error, edit ? edit.end - edit.start : 0));
  const growth = edit ? edit.replacement.length - (edit.end - edit.start) : 0;
  const isUnreachable = ({ start }: CompilerError): boolean =>
    !!edit?.unreachable?.some((span) => span.start <= start - growth && start - growth < span.end);
  return after.find((error) => {
    if (ignoredCodes.has(error.code) || isUnreachable(error)) return false;
    const twin = known.indexOf(key(error, edit?.replacement.length ?? 0));
    if (twin >= 0) known.splice(twin, 1);
    return twin < 0;
  });
}
