import type { Directive } from "./directive.ts";

/** What each of StrykerJS's mutators does, under the names here. */
const COUNTERPARTS = new Map(
  Object.entries({
    all: ["*"],
    arithmeticoperator: ["arithmetic/operator"],
    arraydeclaration: ["literal/array"],
    arrowfunction: ["function/body", "function/return-value"],
    assignmentoperator: ["arithmetic/assignment", "arithmetic/overwrite", "expression/logical"],
    blockstatement: [
      "branch/if",
      "branch/else",
      "function/body",
      "function/return-value",
      "loop/body",
      "error/try",
      "error/catch",
      "error/finally",
    ],
    booleanliteral: ["literal/boolean", "expression/not"],
    callexpression: ["statement/remove", "error/throw"],
    conditionalexpression: ["condition/*", "expression/remove", "loop/condition", "branch/case"],
    equalityoperator: ["expression/comparison", "expression/equality", "expression/ordering"],
    logicaloperator: ["expression/logical", "expression/nullish"],
    methodexpression: ["method/*"],
    objectliteral: ["literal/object"],
    optionalchaining: ["expression/optional-chain"],
    regex: ["regex/*"],
    stringliteral: ["literal/string", "literal/template"],
    unaryoperator: ["arithmetic/sign", "arithmetic/bitwise"],
    updateoperator: ["arithmetic/update"],
  }),
);

/** Reads `Stryker disable next-line A, B: why` and its relatives. */
export function readStrykerDirective(comment: string): Directive | undefined {
  const match = /^Stryker (disable|restore)( next-line)? ([a-zA-Z, ]+)(?::(.*))?/.exec(comment);
  if (!match) return undefined;
  const [, verb, nextLine, names = "", reason] = match;
  return {
    disables: verb === "disable",
    reach: nextLine ? "next-line" : "rest",
    mutators: names.split(",").flatMap((name) => COUNTERPARTS.get(name.trim().toLowerCase()) ?? []),
    reason: reason?.trim(),
  };
}
