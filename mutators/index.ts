import type { Mutator } from "../src/model/mutator.ts";
import { arithmeticAssignment } from "./arithmetic/assignment.ts";
import { arithmeticBitwise } from "./arithmetic/bitwise.ts";
import { arithmeticOperator } from "./arithmetic/operator.ts";
import { arithmeticOverwrite } from "./arithmetic/overwrite.ts";
import { arithmeticSign } from "./arithmetic/sign.ts";
import { arithmeticUpdate } from "./arithmetic/update.ts";
import { asyncAwait } from "./async/await.ts";
import { asyncRace } from "./async/race.ts";
import { branchCase } from "./branch/case.ts";
import { branchElse } from "./branch/else.ts";
import { branchFallthrough } from "./branch/fallthrough.ts";
import { branchIf } from "./branch/if.ts";
import { conditionFalse } from "./condition/false.ts";
import { conditionTrue } from "./condition/true.ts";
import { errorCatch } from "./error/catch.ts";
import { errorFinally } from "./error/finally.ts";
import { errorThrow } from "./error/throw.ts";
import { errorTry } from "./error/try.ts";
import { expressionComparison } from "./expression/comparison.ts";
import { expressionEquality } from "./expression/equality.ts";
import { expressionLogical } from "./expression/logical.ts";
import { expressionNot } from "./expression/not.ts";
import { expressionNullish } from "./expression/nullish.ts";
import { expressionOptionalChain } from "./expression/optional-chain.ts";
import { expressionOrdering } from "./expression/ordering.ts";
import { expressionRemove } from "./expression/remove.ts";
import { expressionSpread } from "./expression/spread.ts";
import { functionBody } from "./function/body.ts";
import { functionDefaultValue } from "./function/default-value.ts";
import { functionEmptyResult } from "./function/empty-result.ts";
import { functionReturnValue } from "./function/return-value.ts";
import { jsxAttribute } from "./jsx/attribute.ts";
import { jsxChild } from "./jsx/child.ts";
import { jsxHandler } from "./jsx/handler.ts";
import { jsxText } from "./jsx/text.ts";
import { literalArray } from "./literal/array.ts";
import { literalBoolean } from "./literal/boolean.ts";
import { literalMember } from "./literal/member.ts";
import { literalObject } from "./literal/object.ts";
import { literalString } from "./literal/string.ts";
import { literalTemplate } from "./literal/template.ts";
import { loopBody } from "./loop/body.ts";
import { loopBreak } from "./loop/break.ts";
import { loopCondition } from "./loop/condition.ts";
import { loopOnce } from "./loop/once.ts";
import { methodDrop } from "./method/drop.ts";
import { methodSwap } from "./method/swap.ts";
import { numberDecrement } from "./number/decrement.ts";
import { numberIncrement } from "./number/increment.ts";
import { queryClause } from "./query/clause.ts";
import { queryCondition } from "./query/condition.ts";
import { regexAnchor } from "./regex/anchor.ts";
import { regexClass } from "./regex/class.ts";
import { regexFlag } from "./regex/flag.ts";
import { regexLookaround } from "./regex/lookaround.ts";
import { regexQuantifier } from "./regex/quantifier.ts";
import { routeGuard } from "./route/guard.ts";
import { statementRemove } from "./statement/remove.ts";
import { templateHandler } from "./template/handler.ts";
import { templateLoop } from "./template/loop.ts";
import { validationRule } from "./validation/rule.ts";

/** When two make the same text, the earlier one keeps the mutant. Add new ones at the end, so that no checksum moves. */
export const builtinMutators: readonly Mutator[] = [
  branchIf,
  branchElse,
  branchCase,
  expressionComparison,
  expressionRemove,
  statementRemove,
  branchFallthrough,
  arithmeticOperator,
  arithmeticBitwise,
  arithmeticAssignment,
  arithmeticOverwrite,
  arithmeticUpdate,
  arithmeticSign,
  expressionEquality,
  expressionOrdering,
  expressionLogical,
  expressionNullish,
  expressionNot,
  expressionOptionalChain,
  literalBoolean,
  literalString,
  literalTemplate,
  literalArray,
  literalObject,
  expressionSpread,
  conditionTrue,
  conditionFalse,
  loopCondition,
  loopBreak,
  loopOnce,
  loopBody,
  numberIncrement,
  numberDecrement,
  regexAnchor,
  regexQuantifier,
  regexClass,
  regexLookaround,
  regexFlag,
  functionBody,
  functionReturnValue,
  functionDefaultValue,
  methodSwap,
  methodDrop,
  asyncAwait,
  asyncRace,
  errorThrow,
  errorTry,
  errorCatch,
  errorFinally,
  jsxHandler,
  jsxChild,
  jsxAttribute,
  jsxText,
  literalMember,
  functionEmptyResult,
  queryCondition,
  queryClause,
  routeGuard,
  validationRule,
  templateLoop,
  templateHandler,
];
