import { SyntaxKind } from "ts-morph";
import type { Mutator } from "../../src/model/mutator.ts";
import { isText } from "../support/expressions.ts";
import { swapOperator } from "../support/operators.ts";

const SWAPS = {
  "+=": "-=",
  "-=": "+=",
  "*=": "/=",
  "/=": "*=",
  "%=": "*=",
  "**=": "*=",
  "&=": "|=",
  "|=": "&=",
  "^=": "&=",
  "<<=": ">>=",
  ">>=": "<<=",
  ">>>=": "<<=",
};

export const arithmeticAssignment: Mutator<SyntaxKind.BinaryExpression> = {
  name: "arithmetic/assignment",
  description: "Swaps the operator of a compound assignment.",
  kinds: [SyntaxKind.BinaryExpression],
  *mutate(node) {
    if (!isText(node.compilerNode.right)) yield* swapOperator(node, SWAPS);
  },
};
