// The texts and numbers from which arguments are made up.

import { ts } from "ts-morph";
import { finder } from "../../../mutators/support/declared.ts";
import { dottedName } from "../../../mutators/support/syntax.ts";
import type { Source } from "../../model/source.ts";
import { parseSource } from "../../mutants/parse.ts";
import type { Search } from "../../runtime/core/study.ts";

const mostStrings = 1500;
const longest = 60;

const literalsIn = finder(
  (node): node is ts.LiteralLikeNode => ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node),
);
const membersIn = finder(
  (node): node is ts.ClassElement | ts.ParameterDeclaration =>
    ts.isClassElement(node) || ts.isParameter(node),
);

const CLASSES: Record<string, string> = { d: "1", w: "a", s: " ", n: "\n", t: "\t", r: "\r" };

/** Its words and signs, and each alternative as a text that comes close to matching. */
function piecesOf(pattern: string): string[] {
  const plain = (text: string): string =>
    text
      .replace(/\[\^[^\]]*\]/g, "a")
      .replace(/\[(\\?.)[^\]]*\]/g, "$1")
      .replace(
        /\\(.)|\(\?<?[:=!]|\{[\d,]+\}|[()^$*+?]/g,
        (_, escaped?: string) => CLASSES[escaped ?? ""] ?? escaped ?? "",
      );
  const body = pattern.slice(1, pattern.lastIndexOf("/"));
  return [
    ...body.split(/[|()]/).map(plain),
    ...body.split("|").map(plain),
    plain(body.replace(/\|[^()]*/g, "")),
    ...(body.replace(/\\(.)/g, (_, each: string) => CLASSES[each] ?? each).match(/\w+|\W/g) ?? []),
  ];
}

export function constantsOf(sources: Source[], tests: Source): Pick<Search, "strings" | "numbers"> {
  const [own, tested] = [sources, [tests]].map((some) =>
    some.flatMap((each) => literalsIn(parseSource(each).compilerNode)),
  ) as [ts.LiteralLikeNode[], ts.LiteralLikeNode[]];
  const isData = ({ parent }: ts.Node): boolean =>
    !ts.isImportDeclaration(parent) &&
    !ts.isExportDeclaration(parent) &&
    !(ts.isCallExpression(parent) && /^(describe|it|test)\b/.test(dottedName(parent.expression)));
  const textsOf = (literals: ts.LiteralLikeNode[]): string[] =>
    literals.filter(isData).flatMap((each) => {
      if (ts.isRegularExpressionLiteral(each)) return piecesOf(each.text);
      // Parsers compare the codes of characters.
      if (ts.isNumericLiteral(each))
        return Number(each.text) >= 9 && Number(each.text) < 127
          ? String.fromCharCode(Number(each.text))
          : [];
      return each.text;
    });
  const short = (texts: string[]): string[] => [...new Set(texts)].filter(({ length }) => length <= longest);
  const signs = short(textsOf(tested).flatMap((text) => text.match(/[^\w\s]+|\w+/gu) ?? []));
  return {
    strings: [...short(textsOf(own)), ...signs, ...short(textsOf(tested))].slice(0, mostStrings),
    numbers: [
      ...new Set([...own, ...tested].filter(ts.isNumericLiteral).map(({ text }) => Number(text))),
    ].filter((each) => each <= 1e10),
  };
}

export const privateNamesIn = (sources: Source[]): string[] =>
  sources
    .flatMap((each) => membersIn(parseSource(each).compilerNode))
    .flatMap((each) =>
      ts.getCombinedModifierFlags(each) & ts.ModifierFlags.NonPublicAccessibilityModifier
        ? (each.name?.getText() ?? [])
        : [],
    );
