import type { KindToNodeMappings, Node, SyntaxKind } from "ts-morph";

/** Puts `text` in place of the span from `start` up to `end`, which are offsets in the node's source file. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

export interface Mutator<Kind extends SyntaxKind = SyntaxKind> {
  /** `category/name`. It is part of each checksum, so renaming a mutator outdates blacklists. */
  name: string;
  description: string;
  /** The kinds of node that `mutate` is called with. */
  kinds: readonly Kind[];
  /** Used only when `--enable` names it. */
  optIn?: boolean;
  /** Each edit is one mutant. */
  mutate(node: KindToNodeMappings[Kind]): Iterable<Edit>;
}

export function replace(node: Node, text: string): Edit {
  return { start: node.getStart(), end: node.getEnd(), text };
}
