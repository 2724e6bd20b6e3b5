import { ts } from "ts-morph";

type NodeClass = new (kind: ts.SyntaxKind, pos: number, end: number) => ts.Node;

interface Allocator {
  getNodeConstructor: () => NodeClass;
  getIdentifierConstructor: () => NodeClass;
}

/** Not public. The parser asks it for its classes at the start of each file. */
const { objectAllocator } = ts as unknown as { objectAllocator: Allocator };

// Real code gets to about 3 passes, since the parser also goes back to read each JSDoc comment.
const MAX_PASSES = 10;
const FREE_CHARACTERS = 1_000_000;

export class ParseBudgetError extends Error {
  constructor() {
    super(
      "The code nests too much that could start an arrow function, as async(async(…)) does, " +
        `and is over the limit of ${MAX_PASSES} passes of the parser.`,
    );
  }
}

/**
 * Runs `parse`, and throws a ParseBudgetError once the parser has gone back over too much of any one file.
 *
 * The parser reads what may be an arrow function's parameters, and goes back when they are not. In
 * `async(async(…))` that doubles its work with each level. It takes no budget, but the nodes that it makes show
 * where it is. Unlike a time limit, this refuses the same files on any machine.
 */
export function withParseBudget<T>(parse: () => T): T {
  let [position, furthest, reread] = [0, 0, 0];
  let latest: ts.Node | undefined;
  // TypeScript's factories may keep the classes that they are given.
  let isParsing = true;

  function moveTo(offset: number): void {
    reread += Math.max(0, position - offset);
    position = offset;
    furthest = Math.max(furthest, offset);
    if (reread > FREE_CHARACTERS + MAX_PASSES * furthest) throw new ParseBudgetError();
  }

  function metered(Class: NodeClass): () => NodeClass {
    function Metered(kind: ts.SyntaxKind, pos: number, end: number): ts.Node {
      // A node learns its place only after it is made.
      if (isParsing && latest && latest.end > 0) moveTo(latest.end);
      return (latest = new Class(kind, pos, end));
    }
    return () => {
      [position, furthest, reread, latest] = [0, 0, 0, undefined];
      return Metered as unknown as NodeClass;
    };
  }

  const { getNodeConstructor, getIdentifierConstructor } = objectAllocator;
  objectAllocator.getNodeConstructor = metered(getNodeConstructor());
  objectAllocator.getIdentifierConstructor = metered(getIdentifierConstructor());
  try {
    return parse();
  } catch (error) {
    // Only a parse that ends makes the parser forget the offsets at which it found no arrow function.
    ts.createSourceFile("empty.ts", "", ts.ScriptTarget.Latest);
    throw error;
  } finally {
    Object.assign(objectAllocator, { getNodeConstructor, getIdentifierConstructor });
    isParsing = false;
  }
}
