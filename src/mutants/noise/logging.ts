import picomatch from "picomatch";
import { ts } from "ts-morph";
import { dottedName, unwrap, wrapped } from "../../../mutators/support/syntax.ts";
import { changesState, mayAct } from "./effects.ts";
import type { NoiseFilter } from "./filter.ts";
import { feedsOnly } from "./locals.ts";
import { loggersIn } from "./loggers.ts";
import { insideAny } from "./regions.ts";
import { fixedText } from "./values.ts";

const LEVELS = "{trace,debug,verbose,info,log,warn,error,fatal}";
const LOGGING_CALLS = [
  "console.*",
  `{,*.}{,_,#}log.${LEVELS}`,
  `*logger.${LEVELS}`,
  "{,this.}{log,debug}",
  "$inspect",
];

export const logging: NoiseFilter = {
  name: "logging",
  open({ tree, importOf, options }) {
    const matches = picomatch((options.loggingCalls ?? LOGGING_CALLS).filter(Boolean), { nocase: true });
    const isImportedLogger = loggersIn(tree, importOf);
    const logs = (call: ts.CallExpression): boolean =>
      matches(dottedName(call.expression)) ||
      (!options.loggingCalls && (isDebugMessage(call) || isImportedLogger(call.expression)));

    const isLogCall = (node: ts.Node): boolean =>
      ts.isCallExpression(node) && isUnused(node) && logs(node) && !node.arguments.some(changesState);
    // A logger's own wrapper returns what the logger does, which is nothing or the logger.
    const returnsLogCall = (node: ts.Node): boolean => {
      const call = ts.isReturnStatement(node) && node.expression && unwrap(node.expression);
      return (
        !!call && ts.isCallExpression(call) && ts.isPropertyAccessExpression(call.expression) && logs(call)
      );
    };
    const isLoggedArgument = (node: ts.Node): boolean => {
      const { parent } = node;
      return (
        ts.isCallExpression(parent) &&
        parent.expression !== node &&
        (isLogCall(parent) || returnsLogCall(wrapped(parent).parent)) &&
        !changesState(node)
      );
    };
    const isOnlyLogged = feedsOnly(tree, insideAny(isLoggedArgument));
    const onlyLogs = (node: ts.Node): boolean => {
      if (ts.isExpressionStatement(node) || ts.isVoidExpression(node))
        return onlyLogs(unwrap(node.expression));
      if (ts.isBlock(node)) return node.statements.length > 0 && node.statements.every(onlyLogs);
      if (ts.isIfStatement(node)) {
        const { expression, thenStatement, elseStatement } = node;
        return onlyLogs(thenStatement) && (!elseStatement || onlyLogs(elseStatement)) && !mayAct(expression);
      }
      if (isAnd(node)) return onlyLogs(unwrap(node.right)) && !mayAct(node.left);
      return isLogCall(node) || isOnlyLogged(node) || callsLoggingMethod(node);
    };
    /** Recursion ends here, since a method counts as doing more for as long as it is being looked at. */
    const methods = new Map<ts.Node, boolean>();
    function callsLoggingMethod(node: ts.Node): boolean {
      const body =
        ts.isCallExpression(node) && isUnused(node) && !node.arguments.some(mayAct) && privateBodyOf(node);
      if (body && !methods.has(body)) methods.set(body, false).set(body, onlyLogs(body));
      return !!body && methods.get(body)!;
    }

    const isLogging = insideAny((node) => onlyLogs(node) || isLoggedArgument(node));
    const emptiesLoggingCase = (node: ts.Node): boolean =>
      ts.isCaseOrDefaultClause(node) &&
      node.statements.every((each) => ts.isBreakStatement(each) || onlyLogs(each)) &&
      node.statements.some(ts.isBreakStatement);
    return ({ node }) =>
      isLogging(node) || emptiesLoggingCase(node) ? "Only changes what is logged" : undefined;
  },
};

/** Of the method in `this.name()`, if no subclass can have put another in its place. */
function privateBodyOf(call: ts.CallExpression): ts.Node | undefined {
  const name = /^this\.(#?\w+)$/.exec(call.expression.getText())?.[1];
  const member = ts
    .findAncestor(call, ts.isClassLike)
    ?.members.find((each) => name && each.name?.getText() === name);
  const isPrivate =
    member && (name?.startsWith("#") || ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private);
  return isPrivate && ts.isMethodDeclaration(member) ? member.body : undefined;
}

/** `anything.debug("text")`. With another argument it may be a switch, as in `query.debug(true)`. */
function isDebugMessage({ expression, arguments: [first] }: ts.CallExpression): boolean {
  return dottedName(expression).endsWith(".debug") && !!first && fixedText(first) !== undefined;
}

function isAnd(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
}

/** A `log(x)` whose result is used is more likely a logarithm. */
function isUnused(call: ts.Node): boolean {
  const node = wrapped(call);
  const { parent } = node;
  if (isAnd(parent)) return parent.right === node && isUnused(parent);
  if (ts.isArrowFunction(parent)) return ts.isCallExpression(call) && !ts.isIdentifier(call.expression);
  return ts.isExpressionStatement(parent) || ts.isVoidExpression(parent);
}
