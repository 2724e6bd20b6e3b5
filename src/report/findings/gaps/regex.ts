// What no test checks, for the mutators of regular expressions.
import { type AST, RegExpParser, visitRegExpAST } from "@eslint-community/regexpp";
import { ts } from "ts-morph";
import { orElse } from "../../../util/disk.ts";
import { say, type Sentence } from "./sentence.ts";
import type { Site } from "./site.ts";
import type { Phrase } from "./words.ts";

type Part = AST.Assertion | AST.CharacterClass | AST.CharacterSet | AST.Quantifier;

const flagsOf = (literal: string): string => literal.slice(literal.lastIndexOf("/") + 1);

/** The innermost part of one of the types in which the mutant's pattern starts to differ. */
function changedPart({ node, original, mutant }: Site, types: Part["type"][]): Part | undefined {
  const isString = ts.isStringLiteral(node);
  const before = isString ? node.text : original.slice(1, original.lastIndexOf("/"));
  const after = isString ? (JSON.parse(mutant.replacement) as string) : mutant.replacement.slice(1);
  let at = 0;
  while (at < before.length - 1 && before[at] === after[at]) at++;

  const flags = isString ? "" : flagsOf(original);
  const mode = { unicode: flags.includes("u"), unicodeSets: flags.includes("v") };
  let found: Part | undefined;
  const visit = (part: Part): void => {
    if (types.includes(part.type) && part.start <= at && at < part.end) found = part;
  };
  visitRegExpAST(new RegExpParser().parsePattern(before, 0, before.length, mode), {
    onAssertionEnter: visit,
    onCharacterClassEnter: visit,
    onCharacterSetEnter: visit,
    onQuantifierEnter: visit,
  });
  return found;
}

function aboutPart(types: Part["type"][], phrase: (part: Part, site: Site) => Sentence): Phrase {
  return (site) => {
    const part = orElse(() => changedPart(site, types), undefined);
    return part && phrase(part, site);
  };
}

const FLAG_INPUTS: Record<string, string> = {
  g: "a text that has several matches",
  i: "a text in the other case",
  m: "a text of several lines",
  s: "a line break inside the match",
  y: "a text whose match starts later",
};

export const regexPhrases: Record<string, Phrase> = {
  "regex/anchor": aboutPart(["Assertion"], ({ raw }, { original }) => {
    if (raw === "^") return say`${original} on a text with something before the match`;
    if (raw === "$") return say`${original} on a text with something after the match`;
    return say`${original} on a text that only its ${raw} rejects`;
  }),
  "regex/quantifier": aboutPart(["Quantifier"], (part) => {
    const { element, min, max } = part as AST.Quantifier;
    const count = max <= 1 ? "is missing" : min === 0 ? "is missing or repeated" : "is repeated";
    return say`a text in which the pattern's ${element.raw} ${[count]}`;
  }),
  "regex/class": aboutPart(
    ["CharacterClass", "CharacterSet"],
    ({ raw }) => say`a text that needs the pattern's ${raw} to match`,
  ),
  "regex/lookaround": aboutPart(
    ["Assertion"],
    ({ raw }) => say`one text that the pattern's ${raw} accepts, and one that it rejects`,
  ),
  "regex/flag"({ original, mutant }) {
    const lost = [...flagsOf(original)].find((flag) => !flagsOf(mutant.replacement).includes(flag));
    const input = FLAG_INPUTS[lost ?? ""];
    return input ? say`${original} on ${[input]}` : undefined;
  },
};
