import { fitEdit } from "../../../mutators/support/fit.ts";
import { nodeAround } from "../../../mutators/support/syntax.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Source } from "../../model/source.ts";
import { parseSource } from "../parse.ts";

/** Always falsy, and valid JavaScript. It has several errors, since a project may have turned one of them off. */
const ILL_TYPED = '(0).mutest || typeof mutest_canary === ""';

/**
 * The original behaviour with a type error, in the place of a forced condition. Only tests that check types fail on it.
 * It keeps the mutant's span and checksum, by which an engine knows the tests that reach it.
 */
export function canaryFor(source: Source, mutant: Mutant): Mutant {
  const { start, end } = mutant;
  const text = `(${ILL_TYPED} || (${source.text.slice(start, end)}))`;
  const node = nodeAround(parseSource(source).compilerNode, mutant);
  return { ...mutant, replacement: fitEdit({ start, end, text }, node) };
}
