// The ways to change one value that a test passes, within its type: an argument, a property at any depth, or a prop.

import { ts } from "ts-morph";
import { unwrap } from "../../../mutators/support/syntax.ts";
import type { Span } from "../../mutants/tokens.ts";
import { isName } from "../../runtime/study/literal.ts";
import type { Leads } from "./leads.ts";
import { plainValues } from "./plain-values.ts";
import { shapeOf, type Types } from "./shapes.ts";

export interface Change extends Span {
  text: string;
  /** As `status "closed"`. */
  what: string;
  weight: number;
}

type Value = Omit<Change, keyof Span>;
type Container = ts.ObjectLiteralExpression | ts.JsxAttributes;

const deepest = 3;
/** For an argument whose parameter no lead names. The code may know it by another name. */
const leastWeight = 0.05;
const longestValue = 120;

const spanOf = (node: ts.Node): Span => ({ start: node.getStart(), end: node.end });
const isRecord = ({ checker }: Types, type: ts.Type): boolean =>
  (type.isUnion() ? type.types : [type]).every(
    (each) => each.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection),
  ) &&
  !type.isClass() &&
  !checker.isArrayLikeType(type) &&
  !type.getProperties().some(({ flags }) => flags & ts.SymbolFlags.Method) &&
  type.getCallSignatures().length === 0;

export function changesIn(
  statement: ts.Node,
  types: Types,
  leads: Leads,
  quoted: (code: string) => string,
): Change[] {
  const { checker } = types;
  const fieldsOf = (type: ts.Type): [string, ts.Type][] =>
    type
      .getNonNullableType()
      .getProperties()
      .flatMap((each): [string, ts.Type][] =>
        isName(each.name) ? [[each.name, checker.getTypeOfSymbol(each)]] : [],
      );

  function valuesOf(name: string, type: ts.Type, least = 0): Value[] {
    const weight = leads.names.get(name) ?? least;
    const shape = weight > 0 ? shapeOf(types, type) : undefined;
    return (shape ? plainValues(shape, leads) : [])
      .filter(({ length }) => length <= longestValue)
      .map((text, at) => ({ text: quoted(text), what: `${name} ${text}`, weight: weight / (1 + at / 4) }));
  }

  /** Copies of an object that the test has by a name, each with one thing changed. */
  function copiesOf(code: string, type: ts.Type, depth: number): Value[] {
    if (depth > deepest || !isRecord(types, type)) return [];
    return fieldsOf(type).flatMap(([name, own]) =>
      [...valuesOf(name, own), ...copiesOf(`${code}.${name}`, own, depth + 1)].map((each) => ({
        ...each,
        text: `{ ...${code}, ${name}: ${each.text} }`,
      })),
    );
  }

  function changesOf(expression: ts.Expression, name: string, type: ts.Type, least = 0): Change[] {
    const node = unwrap(expression);
    const isNamed = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
    const isObject = isRecord(types, type.getNonNullableType());
    const values = [
      ...valuesOf(name, type, least).filter(({ text }) => !isObject || !text.startsWith("{")),
      ...(isNamed ? copiesOf(node.getText(), checker.getTypeAtLocation(node), 1) : []),
    ];
    return values
      .filter(({ text }) => text !== node.getText())
      .map((each) => ({ ...each, ...spanOf(expression) }));
  }

  function propertyChanges(container: Container, type: ts.Type): Change[] {
    const isJsx = ts.isJsxAttributes(container);
    const members = [...container.properties];
    const written = (name: string, text: string): string =>
      isJsx
        ? `${name}=${/^["'][^\\]*$/.test(text) ? `"${text.slice(1, -1)}"` : `{${text}}`}`
        : `${name}: ${text}`;
    const spread = members.findLast((each) => ts.isSpreadAssignment(each) || ts.isJsxSpreadAttribute(each));
    const end = members.at(-1)?.end ?? (isJsx ? container.pos : container.getStart() + 1);
    const [before, after] = isJsx ? [" ", ""] : members.length > 0 ? [", ", ""] : [" ", " "];

    return fieldsOf(type).flatMap(([name, own]): Change[] => {
      const member = members.find((each) => each.name?.getText() === name);
      if (!member) {
        const inherited = spread && `${(spread as ts.SpreadAssignment).expression.getText()}.${name}`;
        const values = [
          ...valuesOf(name, own),
          ...(inherited && !inherited.includes("(") ? copiesOf(inherited, own, 2) : []),
        ];
        return values
          .filter(({ text }) => spread || text !== "undefined")
          .map((each) => ({ ...each, start: end, end, text: before + written(name, each.text) + after }));
      }
      const given = ts.isShorthandPropertyAssignment(member)
        ? member.name
        : (member as ts.PropertyAssignment).initializer;
      const value = given && ts.isJsxExpression(given) ? given.expression : given;
      return (value ? changesOf(value, name, own) : valuesOf(name, own)).map((each) => ({
        ...each,
        ...spanOf(member),
        text: written(name, each.text),
      }));
    });
  }

  function argumentChanges(call: ts.CallExpression | ts.NewExpression): Change[] {
    const signature = checker.getResolvedSignature(call);
    const given = call.arguments ?? [];
    const isOwn = signature?.declaration?.getSourceFile().isDeclarationFile === false;
    return (signature?.parameters ?? []).slice(0, given.length + 1).flatMap((parameter, at) => {
      const [argument, type] = [given[at], checker.getTypeOfSymbolAtLocation(parameter, call)];
      if (argument)
        return changesOf(
          argument,
          parameter.name,
          type,
          isOwn || /\.mock/.test(call.expression.getText()) ? leastWeight : 0,
        );
      const end = given.at(-1)?.end ?? call.end - 1;
      const added = isOwn && call.arguments ? valuesOf(parameter.name, type, leastWeight) : [];
      return added
        .filter(({ text }) => text !== "undefined")
        .map((each) => ({ ...each, start: end, end, text: (at > 0 ? ", " : "") + each.text }));
    });
  }

  const changes: Change[] = [];
  (function visit(node: ts.Node): void {
    const isContainer = ts.isObjectLiteralExpression(node) || ts.isJsxAttributes(node);
    const type = isContainer && (checker.getContextualType(node) ?? checker.getTypeAtLocation(node));
    if (isContainer && type) changes.push(...propertyChanges(node, checker.getAwaitedType(type) ?? type));
    if (ts.isCallOrNewExpression(node)) changes.push(...argumentChanges(node));
    node.forEachChild(visit);
  })(statement);
  return changes;
}
