import { type Node, NodeFlags, type SourceFile } from "typescript/ast";
import {
  isBlock,
  isFunctionLikeDeclaration,
  isPropertyDeclaration,
  isVariableDeclaration,
} from "typescript/ast/is";
import type { Span } from "../tokens.ts";

/** The body of a function whose type is written down, so that no type outside it depends on what it holds. */
export interface SealedBody extends Span {
  /** The top-level statement that it is in. */
  statement: Span;
  /** For a function with no return type: where the annotated variable or property that holds it starts. */
  holder?: number;
  /** It names a `let` or `var` of the file. An assignment in one function changes how others narrow that. */
  sharesVariable: boolean;
  /** Text of the same length and lines that costs nothing to check, where it can stand in for the body. */
  hollow?: string;
}

/** The outermost sealed bodies of a TypeScript file, in order. */
export function findSealedBodies(file: SourceFile, text: string): SealedBody[] {
  const found: { body: Node; statement: Node; holder?: number }[] = [];
  const variables = new Set<string>();
  const spanOf = (node: Node): Span => ({ start: node.getStart(), end: node.end });
  const textOf = (node: Node): string => text.slice(node.getStart(), node.end);
  const wordsOf = (node: Node): string[] => textOf(node).match(/[\p{ID_Continue}$]+/gu) ?? [];

  function visit(node: Node, statement: Node, holder?: number): void {
    if (isFunctionLikeDeclaration(node)) {
      if (node.body && node.type) found.push({ body: node.body, statement });
      else if (node.body && holder !== undefined) found.push({ body: node.body, statement, holder });
      return;
    }
    if (isVariableDeclaration(node) && !(node.parent.flags & NodeFlags.Const)) {
      for (const word of wordsOf(node.name)) variables.add(word);
    }
    const declaresType = (isVariableDeclaration(node) || isPropertyDeclaration(node)) && Boolean(node.type);
    node.forEachChild((child) => visit(child, statement, holder ?? (declaresType ? node.pos : undefined)));
  }
  for (const statement of file.statements) visit(statement, statement);

  return found.map(({ body, statement, holder }) => {
    const sharesVariable = wordsOf(body).some((word) => variables.has(word));
    const hollow = isBlock(body) && !sharesVariable ? hollowOf(textOf(body)) : undefined;
    return { ...spanOf(body), statement: spanOf(statement), holder, sharesVariable, hollow };
  });
}

function hollowOf(body: string): string | undefined {
  const lineEnds = body.match(/\r\n|[\r\n\u2028\u2029]/g) ?? [];
  const opening = `{return 0 as never${"\n".repeat(lineEnds.length)}`;
  return opening.length < body.length ? `${opening.padEnd(body.length - 1)}}` : undefined;
}

export function bodyAround(bodies: SealedBody[], span: Span): SealedBody | undefined {
  return bodies.find(({ start, end }) => start <= span.start && span.end <= end);
}

/** The text with its bodies hollowed out, but for one and those that it depends on. Every offset stays as it was. */
export function hollowOut(text: string, bodies: SealedBody[], kept?: SealedBody): string {
  let result = "";
  for (const body of bodies) {
    // In `const x: T = pipe(f, g)`, what f returns is what g takes.
    const needed = body === kept || (body.holder !== undefined && body.holder === kept?.holder);
    if (!needed && body.hollow) result += text.slice(result.length, body.start) + body.hollow;
  }
  return result + text.slice(result.length);
}
