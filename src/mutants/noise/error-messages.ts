import { ts } from "ts-morph";
import { dottedName } from "../../../mutators/support/syntax.ts";
import { changesState } from "./effects.ts";
import type { NoiseFilter } from "./filter.ts";
import { insideAny } from "./regions.ts";

/** The first argument of any other class may be a code that callers go by. */
const BUILT_IN_ERROR = /^(Eval|Range|Reference|Syntax|Type|URI)?Error$/;

export const errorMessages: NoiseFilter = {
  name: "error-messages",
  open() {
    const isInMessage = insideAny(isMessage);
    return ({ node }) => (isInMessage(node) ? "Only changes the wording of an error" : undefined);
  },
};

function isMessage(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isCallOrNewExpression(parent) &&
    parent.arguments?.[0] === node &&
    BUILT_IN_ERROR.test(dottedName(parent.expression)) &&
    !changesState(node)
  );
}
