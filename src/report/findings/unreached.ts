// The region that no test reaches, around a mutant without coverage.
import { ts } from "ts-morph";
import { operatorOf } from "../../../mutators/support/operators.ts";
import type { Cause } from "./cause.ts";
import { say, type Sentence } from "./gaps/sentence.ts";
import type { Site } from "./gaps/site.ts";
import { isFunction } from "./gaps/syntax.ts";
import { caseWords, firstOf, functionWords, isLoop, loopWords } from "./gaps/words.ts";

/** Code that runs only on some condition, and what it means that no test gets there. */
interface Arm {
  /** Where that condition is written, if it comes just before. */
  start?: number;
  sentence: Sentence;
}

function armAt(node: ts.Node): Arm | undefined {
  const { parent } = node;
  if (!parent) return undefined;
  const arm = (sentence: Sentence, from?: ts.Node): Arm => ({ start: from?.getStart(), sentence });
  const never = (condition: ts.Node, outcome: boolean | string): Sentence =>
    say`No test makes ${condition} ${[String(outcome)]}.`;

  if (isFunction(parent) && (parent as ts.FunctionLikeDeclaration).body === node)
    return arm(say`No test calls ${functionWords(parent)}.`, parent);
  if (ts.isIfStatement(parent) && parent.thenStatement === node)
    return arm(never(parent.expression, true), parent);
  if (ts.isIfStatement(parent) && parent.elseStatement === node) return arm(never(parent.expression, false));
  if (ts.isConditionalExpression(parent) && parent.condition !== node) {
    // The region takes in the condition, unless a long arm that is reached lies between.
    const isNear = parent.whenTrue === node || !parent.whenTrue.getText().includes("\n");
    return arm(never(parent.condition, parent.whenTrue === node), isNear ? parent : undefined);
  }
  if (ts.isCaseOrDefaultClause(node)) return arm(say`No test reaches ${caseWords(node)}.`);
  if (ts.isCatchClause(node))
    return arm(say`No test makes the ${"try"} block throw: ${firstOf(node.parent.tryBlock)}.`);
  if (isLoop(parent) && parent.statement === node)
    return arm(say`No test enters ${loopWords(parent)}.`, parent);
  if ((ts.isParameter(parent) || ts.isBindingElement(parent)) && parent.initializer === node)
    return arm(say`No test leaves out ${parent.name}.`);
  if (!ts.isBinaryExpression(parent) || parent.right !== node) return undefined;
  const outcome = { "&&": "true", "||": "false", "??": "null or undefined" }[
    operatorOf(parent)?.replace("=", "") ?? ""
  ];
  return outcome ? arm(never(parent.left, outcome)) : undefined;
}

/** Whether this is no arm, and yet may be passed over while the code around it runs. */
function mayBePassedOver(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isOptionalChain(parent)) return parent.expression !== node;
  if (ts.isForStatement(parent)) return parent.incrementor === node;
  return isFunction(parent) || ts.isClassLike(parent) || ts.isDoStatement(parent);
}

/** Whether running this may keep the code after it from running. */
function mayLeave(node: ts.Node): boolean {
  if (ts.isReturnStatement(node) || ts.isThrowStatement(node) || ts.isBreakOrContinueStatement(node))
    return true;
  return !isFunction(node) && (node.forEachChild(mayLeave) ?? false);
}

/**
 * The innermost arm around the mutant, if all that enters the arm would get to the mutant. Otherwise it is the rest of
 * the mutant's block. `isReached` says whether a test is known to reach a mutant that lies in a span.
 */
export function unreachedCause(site: Site, isReached: (start: number, end: number) => boolean): Cause {
  const cause = (start: number, end: number, sentence: Sentence): Cause => ({
    kind: "unreached",
    site,
    start,
    end,
    isWhole: true,
    sentence: () => sentence,
  });
  const { mutant, original } = site;
  if (site.inTemplate) return cause(0, site.node.end, say`No test loads this component.`);
  let rest: Cause | undefined;
  for (let node = site.node; node.parent; node = node.parent) {
    const arm = armAt(node);
    if (arm) {
      if (isReached(node.getStart(), mutant.start)) break;
      return cause(arm.start ?? node.getStart(), node.end, arm.sentence);
    }
    if (mayBePassedOver(node)) break;
    const { statements } = node.parent as Partial<ts.Block>;
    if (!statements || !ts.isStatement(node)) continue;
    if (isReached(node.getStart(), node.end)) break;
    const { end } = ts.isSourceFile(node.parent) || isReached(node.end, statements.end) ? node : statements;
    rest = cause(node.getStart(), end, say`No test gets as far as ${node}.`);
    if (statements.some((each) => each.end <= node.pos && mayLeave(each))) break;
  }
  return rest ?? cause(mutant.start, mutant.end, say`No test reaches ${original}.`);
}
