import { SyntaxKind, ts } from "ts-morph";

const OF_KEYWORD = new Map([
  [SyntaxKind.BooleanKeyword, ["true", "false"]],
  [SyntaxKind.NumberKeyword, ["0"]],
  [SyntaxKind.BigIntKeyword, ["0n"]],
  [SyntaxKind.StringKeyword, ['""']],
  [SyntaxKind.ObjectKeyword, ["{}"]],
  [SyntaxKind.ArrayType, ["[]"]],
]);

const OF_NAME = new Map([
  ["Array", "[]"],
  ["ReadonlyArray", "[]"],
  ["Iterable", "[]"],
  ["Map", "new Map()"],
  ["ReadonlyMap", "new Map()"],
  ["Set", "new Set()"],
  ["ReadonlySet", "new Set()"],
  ["Record", "{}"],
  ["Partial", "{}"],
  ["Date", "new Date(0)"],
  ["ReactNode", "null"],
]);

/** The plainest values of a type, as far as its spelling shows: two for a boolean, otherwise one or none. */
export function plainValue(type: ts.TypeNode, isAsync: boolean): string[] {
  if (ts.isParenthesizedTypeNode(type)) return plainValue(type.type, isAsync);
  if (ts.isTypeOperatorNode(type) && type.operator === SyntaxKind.ReadonlyKeyword)
    return plainValue(type.type, isAsync);
  if (ts.isTypePredicateNode(type)) return type.assertsModifier ? [] : ["true", "false"];
  if (ts.isLiteralTypeNode(type)) return [type.getText()];
  if (ts.isUnionTypeNode(type)) {
    const absent = type.types
      .map((each) => each.getText())
      .find((text) => text === "undefined" || text === "null");
    return absent
      ? [absent]
      : (type.types.map((each) => plainValue(each, isAsync)).find((values) => values.length > 0) ?? []);
  }
  if (!ts.isTypeReferenceNode(type)) return OF_KEYWORD.get(type.kind) ?? [];

  const { text: name } = ts.isIdentifier(type.typeName) ? type.typeName : type.typeName.right;
  const [argument] = type.typeArguments ?? [];
  if (name === "Promise" && argument) {
    if (isAsync) return plainValue(argument, true);
    const values = argument.kind === SyntaxKind.VoidKeyword ? [""] : plainValue(argument, true);
    return values.map((value) => `Promise.resolve(${value})`);
  }
  const value = OF_NAME.get(name);
  return value ? [value] : [];
}
