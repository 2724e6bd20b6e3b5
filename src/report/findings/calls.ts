// Says which values the tests do pass to the function of a finding.

import { ts } from "ts-morph";
import { calledName } from "../../../mutators/support/calls.ts";
import { finder } from "../../../mutators/support/declared.ts";
import type { MutantResult } from "../../model/result.ts";
import type { Source } from "../../model/source.ts";
import { parseSource } from "../../mutants/parse.ts";
import { orElse } from "../../util/disk.ts";
import { sitesIn } from "./gaps/site.ts";
import { isFunction } from "./gaps/syntax.ts";

const MOST_CALLS = 4;

const callsIn = finder(ts.isCallExpression);

/** Literals, and lists and objects of them. */
export function isPlainData(node: ts.Node): boolean {
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(isPlainData);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.every(
      (each) =>
        ts.isPropertyAssignment(each) &&
        !ts.isComputedPropertyName(each.name) &&
        isPlainData(each.initializer),
    );
  if (ts.isPrefixUnaryExpression(node))
    return ts.isNumericLiteral(node.operand) && node.operator === ts.SyntaxKind.MinusToken;
  return ts.isLiteralExpression(node) || /^(true|false|null|undefined)$/.test(node.getText());
}

function nameOf(node: ts.Node): string | undefined {
  const isOwner =
    ts.isFunctionDeclaration(node) ||
    ts.isMethodDeclaration(node) ||
    (ts.isVariableDeclaration(node) && !!node.initializer && isFunction(node.initializer));
  return isOwner ? node.name?.getText() : undefined;
}

/** All the calls that a test file makes by that function's name, or none if the list would mislead or be long. */
export function callsOf(source: Source, mutant: MutantResult, tests: Source): string[] {
  const owner = ts.findAncestor(sitesIn(source)(mutant).node, (each) => nameOf(each) !== undefined);
  const name = owner && nameOf(owner);
  if (!name || !tests.text.includes(`${name}(`)) return [];
  const own = orElse(() => callsIn(parseSource(tests).compilerNode), []).filter(
    (call) => calledName(call) === name,
  );
  const isTelling = own.every((call) => call.arguments.length > 0 && call.arguments.every(isPlainData));
  const texts = new Set(
    own.map((call) => `${name}(${call.arguments.map((each) => each.getText()).join(", ")})`),
  );
  return isTelling && texts.size <= MOST_CALLS ? [...texts] : [];
}
