import { applyMutant } from "../../model/mutant.ts";
import type { Span } from "../tokens.ts";
import { type CheckedEdit, type CompilerError, firstNewError } from "./program.ts";
import { bodyAround, hollowOut, type SealedBody } from "./sealed-bodies.ts";

/**
 * The mutants that one check of the file shows to compile. The rest need a check of their own.
 *
 * Most of a check's cost is setting up the compiler's global scope. So each mutant in a sealed body gets a copy of
 * its top-level statement, in a block at the end of the file. Being a copy can cause errors (a class is not its
 * twin), so it is compared with an unmutated copy, and an error here never skips a mutant.
 */
export function screen(
  mutants: CheckedEdit[],
  { text, bodies }: { text: string; bodies: SealedBody[] },
  errorsWith: (text: string) => CompilerError[],
): Set<CheckedEdit> {
  let combined = `${hollowOut(text, bodies)}\n;`;
  function append(statement: string): Span {
    const start = combined.length + 1;
    combined += `{${statement}\n}`;
    return { start, end: combined.length };
  }

  const controls = new Map<SealedBody, { statement: string; span: Span }>();
  const trials = mutants.flatMap((mutant) => {
    const body = bodyAround(bodies, mutant);
    if (!body || body.sharesVariable) return [];
    const { start, end } = body.statement;
    let control = controls.get(body);
    if (!control) {
      const statement = withoutExport(hollowOut(text, bodies, body).slice(start, end));
      if (statement === undefined) return [];
      control = { statement, span: append(statement) };
      controls.set(body, control);
    }
    const edit = { start: mutant.start - start, end: mutant.end - start, replacement: mutant.replacement };
    return { mutant, edit, control: control.span, copy: append(applyMutant(control.statement, edit)) };
  });
  if (trials.length < 2) return new Set();

  const errors = errorsWith(combined);
  const errorsAt = ({ start, end }: Span): CompilerError[] =>
    errors
      .filter((error) => start <= error.start && error.start < end)
      .map((error) => ({ ...error, start: error.start - start }));
  const clean = trials.filter(
    ({ edit, control, copy }) => !firstNewError(errorsAt(control), errorsAt(copy), edit),
  );
  return new Set(clean.map(({ mutant }) => mutant));
}

/** Of the same length. Undefined for a statement that cannot stand in a block, where it might go unchecked. */
function withoutExport(statement: string): string | undefined {
  const plain = statement.replace(/^export(?:\s+default)?\s/, (keywords) => " ".repeat(keywords.length));
  const named =
    /^\s*(?:(?:async\s+)?function[\s*]+|(?:abstract\s+)?class\s+(?!extends\b|implements\b)|const\s+)[\w$]/;
  return named.test(plain) ? plain : undefined;
}
