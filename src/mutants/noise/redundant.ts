import { ts } from "ts-morph";
import type { Candidate } from "../candidates.ts";
import type { Identified } from "../checksum.ts";
import { contains, mayAct } from "./effects.ts";
import type { NoiseFilter } from "./filter.ts";

/** The statement that a mutant keeps from running, when that is all it does. */
type Rule = (node: ts.Node) => ts.Node | undefined;

const itself: Rule = (node) => node;

/** By mutator, since each rule rests on knowing the edit. */
const RULES = new Map<string, Rule>([
  ["branch/if", itself],
  ["branch/else", itself],
  ["branch/case", caseBody],
  ["statement/remove", itself],
  ["condition/false", guardedBody],
  ["loop/body", itself],
  ["function/body", itself],
  ["error/throw", itself],
  ["error/try", itself],
  ["error/catch", itself],
  ["error/finally", itself],
]);

/** Of the mutants that only skip the same statement, the first mutator's is kept. */
export const redundant: NoiseFilter = {
  name: "redundant",
  open({ candidates }) {
    const kept = new Map<string, Identified>();
    const reasons = new Map<Candidate, string>();
    for (const candidate of candidates) {
      const skipped = RULES.get(candidate.mutator)?.(candidate.node);
      if (!skipped) continue;
      // By span, since the node of a statement without a semicolon is its expression.
      const core = coreOf(skipped);
      const span = `${core.getStart()} ${core.end}`;
      const first = kept.get(span);
      if (first) reasons.set(candidate, `Behaves like the ${first.mutator} mutant ${first.checksum}`);
      else kept.set(span, candidate);
    }
    return (candidate) => reasons.get(candidate);
  },
};

/** The innermost statement that does all that this one does. */
function coreOf(node: ts.Node): ts.Node {
  if (ts.isBlock(node) && node.statements.length === 1) return coreOf(node.statements[0]!);
  return isPlainGuard(node) ? coreOf(node.thenStatement) : node;
}

function isPlainGuard(node: ts.Node): node is ts.IfStatement {
  return ts.isIfStatement(node) && !node.elseStatement && !mayAct(node.expression);
}

/** The one statement of a case before its `break`. */
function caseBody(node: ts.Node): ts.Node | undefined {
  const statementsOf = (holder: ts.Node): ts.Node[] =>
    ts.isCaseOrDefaultClause(holder) || ts.isBlock(holder)
      ? holder.statements.flatMap(statementsOf)
      : [holder];
  const [first, second] = statementsOf(node);
  return second && ts.isBreakStatement(second) && !second.label ? first : undefined;
}

function guardedBody({ parent }: ts.Node): ts.Node | undefined {
  return isPlainGuard(parent) && !shapesResultType(parent.thenStatement) ? parent : undefined;
}

/**
 * The compiler still reads a `return` under `if (false)`. Where it needs that one, the mutant that removes it does
 * not compile, and so cannot stand in.
 */
function shapesResultType(body: ts.Node): boolean {
  const givesValue = (node: ts.Node): boolean =>
    ts.isYieldExpression(node) || (ts.isReturnStatement(node) && node.expression !== undefined);
  if (!contains(body, givesValue)) return false;
  const owner = ts.findAncestor(body, ts.isFunctionLike) as ts.FunctionLikeDeclaration | undefined;
  const last = owner?.type && (owner.body as ts.Block).statements.at(-1);
  return !last || !ts.isReturnStatement(last);
}
