import { statSync } from "node:fs";
import { join } from "node:path";
import { ts } from "ts-morph";
import type { FileProblem } from "../model/result.ts";
import { readSource, type Source } from "../model/source.ts";
import { messageOf } from "../util/errors.ts";
import { ParseBudgetError } from "./parse-budget.ts";
import { parseSource } from "./parse.ts";
import { positionsIn } from "./positions.ts";

const FLOW = /(\/\/|\*)\s*@(no)?flow\b/;
const MAX_CHARACTERS = 2_000_000;
const MAX_BYTES_PER_CHARACTER = 3;
const MAX_DEPTH = 500;

/** Octal literals and escapes, which the compiler refuses but a script may hold. */
const LEGACY_SYNTAX = new Set([1121, 1487, 1488, 1489]);

/** A source that parses and is within the limits, or why the file is not one. */
export function loadSource(root: string, file: string): Source | FileProblem {
  const advice = `Split it, or leave it out with the target '!${file}'.`;
  const tooLarge = { file, message: `The file is over the limit of 2,000,000 characters. ${advice}` };
  const tooDeep = { file, message: `The code nests deeper than the limit of ${MAX_DEPTH} levels. ${advice}` };

  let source: Source;
  try {
    if (statSync(join(root, file)).size > MAX_CHARACTERS * MAX_BYTES_PER_CHARACTER) return tooLarge;
    source = readSource(root, file);
  } catch (error) {
    return { file, message: `The file cannot be read: ${messageOf(error)}` };
  }
  if (source.text.length > MAX_CHARACTERS) return tooLarge;

  let tree: ts.SourceFile;
  try {
    tree = parseSource(source).compilerNode;
  } catch (error) {
    if (error instanceof RangeError) return tooDeep;
    if (error instanceof ParseBudgetError) return { file, message: `${error.message} ${advice}` };
    throw error;
  }
  const [error] = syntaxErrors(tree);
  if (error && /\.[cm]?jsx?$/i.test(file) && FLOW.test(source.text)) {
    return {
      file,
      message: `It has Flow's types, and mutest reads only JavaScript and TypeScript. Leave it out with '!${file}'.`,
    };
  }
  if (error) {
    const { line, column } = positionsIn(source.text)(error.start ?? 0);
    const cause = ts.flattenDiagnosticMessageText(error.messageText, " ");
    const hint =
      source.encoding === "latin1" ? " The file is not UTF-8: if the code is right, save it as UTF-8." : "";
    return { file, message: `Syntax error at line ${line}, column ${column}: ${cause}${hint}` };
  }
  return isDeeperThan(tree, MAX_DEPTH) ? tooDeep : source;
}

/** The parser's own list. The public way to it builds a whole program first. */
export function syntaxErrors(tree: ts.SourceFile): ts.Diagnostic[] {
  const { parseDiagnostics } = tree as ts.SourceFile & { parseDiagnostics: ts.Diagnostic[] };
  return parseDiagnostics.filter(({ code }) => !LEGACY_SYNTAX.has(code));
}

function isDeeperThan(node: ts.Node, levels: number): boolean {
  return levels < 0 || (node.forEachChild((child) => isDeeperThan(child, levels - 1)) ?? false);
}
