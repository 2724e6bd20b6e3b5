import { RegExpParser, type AST, visitRegExpAST } from "@eslint-community/regexpp";
import { type Node, ts } from "ts-morph";
import { type Edit, replace } from "../../src/model/mutator.ts";
import { dottedName } from "./syntax.ts";

type Part = AST.Assertion | AST.CharacterClass | AST.CharacterSet | AST.Quantifier;

/** Each mutant repeats the whole pattern, so a longer one (a table of code points, as a rule) gets none. */
const MAX_PATTERN_LENGTH = 2000;

/** Makes a mutant of each part that `change` returns a text for, in a literal or in the string given to RegExp. */
export function* mutateRegex(node: Node, change: (part: Part) => string | undefined): Iterable<Edit> {
  const regex = regexOf(node.compilerNode);
  if (!regex || regex.pattern.length > MAX_PATTERN_LENGTH) return;
  const { pattern, flags } = regex;
  const tree = parse(pattern, flags);
  if (!tree) return;

  const parts: Part[] = [];
  const add = (part: Part): void => void parts.push(part);
  visitRegExpAST(tree, {
    onAssertionEnter: add,
    onCharacterClassEnter: add,
    onCharacterSetEnter: add,
    onQuantifierEnter: add,
  });
  for (const part of parts) {
    const text = change(part);
    if (text === undefined) continue;
    const mutated = pattern.slice(0, part.start) + text + pattern.slice(part.end) || "(?:)";
    if (!parse(mutated, flags)) continue;
    yield replace(
      node,
      ts.isStringLiteral(node.compilerNode) ? JSON.stringify(mutated) : `/${mutated}/${flags}`,
    );
  }
}

function regexOf(node: ts.Node): { pattern: string; flags: string } | undefined {
  if (ts.isRegularExpressionLiteral(node)) {
    const slash = node.text.lastIndexOf("/");
    return { pattern: node.text.slice(1, slash), flags: node.text.slice(slash + 1) };
  }
  const { parent } = node;
  if (!ts.isStringLiteral(node) || !ts.isCallOrNewExpression(parent)) return undefined;
  const [pattern, flags] = parent.arguments ?? [];
  if (pattern !== node || dottedName(parent.expression) !== "RegExp") return undefined;
  return { pattern: node.text, flags: flags && ts.isStringLiteralLike(flags) ? flags.text : "" };
}

function parse(pattern: string, flags: string): AST.Pattern | undefined {
  try {
    const mode = { unicode: flags.includes("u"), unicodeSets: flags.includes("v") };
    return new RegExpParser().parsePattern(pattern, 0, pattern.length, mode);
  } catch {
    return undefined;
  }
}
