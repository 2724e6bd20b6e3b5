import { ts } from "ts-morph";
import { dottedName, unwrap, wrapped } from "../../../mutators/support/syntax.ts";
import { changesState } from "./effects.ts";
import type { NoiseFilter } from "./filter.ts";
import { feedsOnly } from "./locals.ts";
import { insideAny } from "./regions.ts";
import { fixedText, keyOf, partsOf } from "./values.ts";

const BUILT_IN_ERROR = /^(Eval|Range|Reference|Syntax|Type|URI)?Error$/;
const ERROR_NAME = /(Error|Exception)$/;
/** A single word may be a code that callers go by. Some scripts put no spaces between words. */
const PROSE = /\s|\P{ASCII}/u;

export const errorMessages: NoiseFilter = {
  name: "error-messages",
  open({ tree, importOf }) {
    const ownErrors = new Set<string | undefined>();
    const isErrorClass = (name: string): boolean => ERROR_NAME.test(name) || ownErrors.has(name);
    for (const declaration of tree.statements.filter(ts.isClassDeclaration)) {
      if (isErrorClass(baseOf(declaration))) ownErrors.add(declaration.name?.text);
    }

    const makesError = (call: ts.CallExpression | ts.NewExpression): boolean => {
      if (ts.isThrowStatement(wrapped(call).parent)) return true;
      if (ts.isNewExpression(call)) return isErrorClass(calleeOf(call));
      if (call.expression.kind === ts.SyntaxKind.SuperKeyword) return isErrorClass(calleeOf(call));
      const { module, name } = importOf(call.expression) ?? {};
      return module === "http-errors" || (module === "@sveltejs/kit" && name === "error");
    };
    const messageOf = (call: ts.Node | undefined): ts.Node | undefined => {
      if (!call || !ts.isCallOrNewExpression(call)) return undefined;
      if (BUILT_IN_ERROR.test(calleeOf(call))) return call.arguments?.[0];
      return makesError(call) ? call.arguments?.flatMap(messagesIn).find(isProse) : undefined;
    };

    const isInMessage = insideAny(
      (node) =>
        messageOf(ts.findAncestor(node.parent, ts.isCallOrNewExpression)) === node && !changesState(node),
    );
    const feedsMessage = insideAny(feedsOnly(tree, isInMessage));
    return ({ node }) =>
      isInMessage(node) || feedsMessage(node) ? "Only changes the wording of an error" : undefined;
  },
};

function calleeOf(call: ts.CallExpression | ts.NewExpression): string {
  return call.expression.kind === ts.SyntaxKind.SuperKeyword
    ? baseOf(ts.findAncestor(call, ts.isClassLike))
    : dottedName(call.expression);
}

function baseOf(declaration: ts.ClassLikeDeclaration | undefined): string {
  const base = declaration?.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  return base?.types[0] ? dottedName(base.types[0].expression) : "";
}

/** An argument, or its `message` when it is an object. */
function messagesIn(argument: ts.Node): ts.Node[] {
  const node = unwrap(argument);
  if (!ts.isObjectLiteralExpression(node)) return [argument];
  return node.properties
    .filter(ts.isPropertyAssignment)
    .filter((property) => keyOf(property) === "message")
    .map(({ initializer }) => initializer);
}

function isProse(node: ts.Node): boolean {
  return partsOf(node).some((part) => PROSE.test(fixedText(part) ?? ""));
}
