import { type BigIntLiteral, type NumericLiteral, ts } from "ts-morph";
import { type Edit, replace } from "../../src/model/mutator.ts";
import { operatorOf, parenthesize } from "./operators.ts";

export function* addToNumber(node: NumericLiteral | BigIntLiteral, step: 1 | -1): Iterable<Edit> {
  const { text, parent } = node.compilerNode;
  const sum = text.endsWith("n") ? `${BigInt(text.slice(0, -1)) + BigInt(step)}n` : add(Number(text), step);
  if (sum === undefined) return;
  const isEnclosed =
    ts.isPropertyAccessExpression(parent) || (sum.startsWith("-") && operatorOf(parent) === "**");
  yield replace(node, parenthesize(sum, isEnclosed));
}

function add(value: number, step: number): string | undefined {
  // Rounding keeps 0.7 - 1 from becoming -0.30000000000000004.
  const sum = Number.isInteger(value) ? value + step : Number((value + step).toPrecision(15));
  return sum === value ? undefined : String(sum);
}
