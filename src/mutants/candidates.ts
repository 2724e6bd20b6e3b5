import type { Node, SourceFile, ts } from "ts-morph";
import { fitEdit } from "../../mutators/support/fit.ts";
import { nodeAround } from "../../mutators/support/syntax.ts";
import type { Edit, Mutator } from "../model/mutator.ts";
import type { Source } from "../model/source.ts";
import { messageOf, usageError } from "../util/errors.ts";
import { parseSource } from "./parse.ts";
import { positionsIn } from "./positions.ts";
import { walkCode } from "./walk.ts";

/** An edit that may become a mutant. */
export interface Candidate extends Edit {
  mutator: string;
  /** The smallest node that holds the edit. */
  node: ts.Node;
}

/** What the mutators make of a source, in the order of the mutators. */
export function findCandidates(source: Source, mutators: readonly Mutator[]): Candidate[] {
  const tree = parseSource(source);
  const nodes = new Map(mutators.flatMap(({ kinds }) => kinds.map((kind) => [kind, [] as ts.Node[]])));
  walkCode(tree.compilerNode, (node) => nodes.get(node.kind)?.push(node));

  const candidates: Candidate[] = [];
  for (const mutator of mutators) {
    for (const visited of [...new Set(mutator.kinds)].flatMap((kind) => nodes.get(kind) ?? [])) {
      for (const edit of editsOf(mutator, wrap(tree, visited), source)) {
        if (edit.text === source.text.slice(edit.start, edit.end)) continue;
        const node = nodeAround(visited, edit);
        const text = fitEdit(edit, node);
        candidates.push({ start: edit.start, end: edit.end, text, mutator: mutator.name, node });
      }
    }
  }
  return candidates;
}

/** ts-morph's public walks wrap every node of the file, which takes longer than all the rest. */
function wrap(tree: SourceFile, node: ts.Node): Node {
  const factory = tree as SourceFile & { _getNodeFromCompilerNode(node: ts.Node): Node };
  return factory._getNodeFromCompilerNode(node);
}

function editsOf(mutator: Mutator, node: Node, source: Source): Edit[] {
  const { compilerNode } = node;
  const tree = node.getSourceFile();
  const before = tree.compilerNode;
  try {
    const result: Iterable<Edit> | undefined = mutator.mutate(node as never);
    if (typeof result?.[Symbol.iterator] !== "function") {
      throw new Error("mutate must be a generator or return an array of edits, and cannot be async");
    }
    const edits = [...result];
    if (tree.compilerNode !== before) throw new Error("it changed the syntax tree; yield an edit instead");
    for (const edit of edits) checkEdit(edit, source.text.length);
    return edits;
  } catch (error) {
    const { line, column } = positionsIn(source.text)(compilerNode.getStart(before));
    throw usageError(
      `The mutator ${mutator.name} failed at ${source.file}:${line}:${column}: ${messageOf(error)}\n` +
        `Fix it, or run without it: --disable ${mutator.name}`,
    );
  }
}

function checkEdit(edit: Edit | undefined, length: number): void {
  if (typeof edit?.text !== "string" || !Number.isInteger(edit.start) || !Number.isInteger(edit.end)) {
    throw new Error("an edit must be { start, end, text }, with whole numbers and a string");
  }
  if (edit.start < 0 || edit.start > edit.end || edit.end > length) {
    throw new Error(
      `the edit from ${edit.start} to ${edit.end} is no span of the file's ${length} characters`,
    );
  }
}
