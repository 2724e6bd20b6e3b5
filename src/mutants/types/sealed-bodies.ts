import { type Node, NodeFlags, type SourceFile } from "typescript/ast";
import {
  isBlock,
  isFunctionLikeDeclaration,
  isPropertyDeclaration,
  isVariableDeclaration,
} from "typescript/ast/is";

/** The body of a function whose type is written down, so that no type outside it depends on what it holds. */
export interface SealedBody {
  start: number;
  end: number;
  /** For a function with no return type: where the annotated variable or property that holds it starts. */
  holder?: number;
  /** Text of the same length and lines that costs nothing to check, where it can stand in for the body. */
  hollow?: string;
}

/** The outermost sealed bodies of a TypeScript file, in order. */
export function findSealedBodies(file: SourceFile, text: string): SealedBody[] {
  const bodies: { body: Node; holder?: number }[] = [];
  const reassignable = new Set<string>();
  const wordsOf = (node: Node): string[] =>
    text.slice(node.getStart(), node.end).match(/[\p{ID_Continue}$]+/gu) ?? [];

  function visit(node: Node, holder?: number): void {
    if (isFunctionLikeDeclaration(node)) {
      if (node.body && node.type) bodies.push({ body: node.body });
      else if (node.body && holder !== undefined) bodies.push({ body: node.body, holder });
      return;
    }
    if (isVariableDeclaration(node) && !(node.parent.flags & NodeFlags.Const)) {
      for (const word of wordsOf(node.name)) reassignable.add(word);
    }
    const declaresType = (isVariableDeclaration(node) || isPropertyDeclaration(node)) && Boolean(node.type);
    node.forEachChild((child) => visit(child, holder ?? (declaresType ? node.pos : undefined)));
  }
  visit(file);

  return bodies.map(({ body, holder }) => {
    const [start, end] = [body.getStart(), body.end];
    // An assignment in one function changes how a variable is narrowed in the others.
    const independent = isBlock(body) && !wordsOf(body).some((word) => reassignable.has(word));
    return { start, end, holder, hollow: independent ? hollowOf(text.slice(start, end)) : undefined };
  });
}

function hollowOf(body: string): string | undefined {
  const lineEnds = body.match(/\r\n|[\r\n\u2028\u2029]/g) ?? [];
  const opening = `{return 0 as never${"\n".repeat(lineEnds.length)}`;
  return opening.length < body.length ? `${opening.padEnd(body.length - 1)}}` : undefined;
}

/** The text with the bodies that one does not depend on hollowed out. Every offset stays as it was. */
export function hollowOthers(text: string, bodies: SealedBody[], kept: SealedBody): string {
  let result = "";
  for (const body of bodies) {
    // In `const x: T = pipe(f, g)`, what f returns is what g takes.
    const related = body === kept || (body.holder !== undefined && body.holder === kept.holder);
    if (!related && body.hollow) result += text.slice(result.length, body.start) + body.hollow;
  }
  return result + text.slice(result.length);
}
