import { ts } from "ts-morph";
import { isJsxSpace, isLiteralName } from "../../mutators/support/syntax.ts";

export interface Span {
  start: number;
  end: number;
}

export interface Token extends Span {
  text: string;
}

/** A comment, a number, a word, or one other character. Formatters move `( ) , ;` about, so those are no tokens. */
const PLAIN =
  /(\/\/.*|\/\*[^]*?\*\/|^#!.*)|\.\.\.|(0[box]\w+|(?:\d[\d_]*\.?|\.\d)[\d_]*(?:e[+-]?\d+)?n?)|[\p{ID_Continue}$]+|[^\s(),;]/giu;

/** The tokens of a file, spelt so that no formatter changes them, and its comments. Checksums rest on this. */
export function tokenize(tree: ts.SourceFile): { tokens: Token[]; comments: Token[] } {
  const tokens: Token[] = [];
  const comments: Token[] = [];
  let position = 0;

  const scanUpTo = (limit: number): void => {
    for (const match of tree.text.slice(position, limit).matchAll(PLAIN)) {
      const [text, comment, number] = match;
      const start = position + match.index;
      const token = { start, end: start + text.length, text: number ? numberValue(number) : text };
      (comment ? comments : tokens).push(token);
    }
  };
  const take = (start: number, end: number, text?: string): void => {
    scanUpTo(start);
    if (text) tokens.push({ start, end, text });
    position = end;
  };
  // Only the parser knows where text begins and ends. What lies between is plain.
  const visit = (node: ts.Node): void => {
    if (ts.isJsxText(node)) {
      for (const word of tree.text.slice(node.pos, node.end).matchAll(/\S+/g)) {
        take(node.pos + word.index, node.pos + word.index + word[0].length, word[0]);
      }
    } else if (isJsxSpace(node)) {
      take(node.getStart(tree), node.end);
    } else if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) {
      const quote = isLiteralName(node) && /^[\w$]+$/.test(node.text) ? "" : '"';
      take(node.getStart(tree), node.end, quote + node.text.replace(/\r\n?/g, "\n"));
    } else if (ts.isRegularExpressionLiteral(node)) {
      const sorted = node.text.replace(/(?<=\/)[a-z]+$/, (flags) => flags.split("").sort().join(""));
      take(node.getStart(tree), node.end, sorted);
    } else {
      if (hasLeadingOperator(node, tree)) take(node.getStart(tree), node.getStart(tree) + 1);
      node.forEachChild(visit);
    }
  };
  visit(tree);
  scanUpTo(tree.text.length);
  return { tokens, comments };
}

/** The tokens of a piece of code from `file`. It need not be whole. */
export function tokenizeSnippet(text: string, file: string): string[] {
  const tree = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  return tokenize(tree).tokens.map((token) => token.text);
}

function numberValue(literal: string): string {
  const digits = literal.replaceAll("_", "").toLowerCase();
  return digits.endsWith("n") ? digits : String(Number(digits));
}

/** The first bar of `| A | B`. */
function hasLeadingOperator(node: ts.Node, tree: ts.SourceFile): boolean {
  if (!ts.isUnionTypeNode(node) && !ts.isIntersectionTypeNode(node)) return false;
  return node.getStart(tree) !== node.types[0]?.getStart(tree);
}
