// The few values of a shape that a person would try first, as code.

import type { Shape } from "../../runtime/core/study.ts";
import { isName, literalOf } from "../../runtime/study/literal.ts";
import type { Leads } from "./leads.ts";

const mostConstants = 2;

const keyOf = (name: string): string => (isName(name) ? name : JSON.stringify(name));

export function plainValues(shape: Shape, leads: Leads): string[] {
  const constants = [...leads.constants.keys()];
  const texts = constants
    .filter((each) => typeof each === "string")
    .filter((each) => /^\S.{0,30}$/.test(each));
  const numbers = constants.filter((each) => typeof each === "number");
  const first = (of: Shape): string => plainValues(of, { ...leads, constants: new Map() })[0]!;
  switch (shape.kind) {
    case "code":
      return [shape.code];
    case "any":
    case "string":
      return ["text", ...texts.slice(0, mostConstants), ""].map((each) => literalOf(each)!);
    case "number":
      return [...new Set([...numbers.slice(0, mostConstants).flatMap((each) => [each, each + 1]), 2, 0])].map(
        String,
      );
    case "bigint":
      return ["2n", "0n"];
    case "date":
      return ['new Date("2020-01-01T00:00:00Z")'];
    case "union": {
      const isNamed = (code: string): boolean =>
        leads.constants.has(code.slice(1, -1)) || leads.names.has(code.replace(/.*\./, ""));
      const all = shape.of.flatMap((each) => plainValues(each, leads));
      const isNothing = (code: string): boolean => code === "undefined" || code === "null";
      return [
        ...new Set([
          ...all.filter(isNamed),
          ...all.filter((each) => !isNothing(each)).slice(0, 3),
          ...all.filter(isNothing),
        ]),
      ];
    }
    case "array":
      return [`[${first(shape.of)}]`, "[]"];
    case "set":
      return ["new Set()"];
    case "map":
      return ["new Map()"];
    case "record":
      return ["{}"];
    case "callback":
      return [`() => ${first(shape.of).replace(/^\{.*/s, "($&)")}`];
    case "tuple":
      return [`[${shape.fields.map((each) => first(each.shape)).join(", ")}]`];
    case "object": {
      const fields = shape.fields.flatMap((each) =>
        each.isOptional ? [] : `${keyOf(each.name)}: ${first(each.shape)}`,
      );
      return [fields.length > 0 ? `{ ${fields.join(", ")} }` : "{}"];
    }
  }
}
