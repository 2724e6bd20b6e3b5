import { ts } from "ts-morph";
import { applyMutant, type Mutant } from "../../src/model/mutant.ts";
import type { Source } from "../../src/model/source.ts";
import { syntaxErrors } from "../../src/mutants/load.ts";
import { parseSource } from "../../src/mutants/parse.ts";
import { isInTemplate } from "../../src/mutants/templates/places.ts";

/** What is wrong with the mutants of a source. Their checksums are added to `checksums`. */
export function faultsOf(source: Source, mutants: Mutant[], checksums = new Set<string>()): string[] {
  const tree = parseSource(source).compilerNode;
  const lines = source.text.split(/(?<=\n|\r(?!\n))/);
  const offsetOf = ({ line, column }: Mutant["location"]["start"]): number =>
    lines.slice(0, line - 1).reduce((sum, { length }) => sum + length, column - 1);

  return mutants.flatMap((mutant) => {
    const { start, end, location, checksum } = mutant;
    const faults: string[] = [];
    if (source.text.slice(start, end) === mutant.replacement) faults.push("equals the original");
    if (offsetOf(location.start) !== start || offsetOf(location.end) !== end)
      faults.push("is not at its location");
    if (checksums.has(checksum)) faults.push("shares its checksum");
    checksums.add(checksum);
    if (!isInTemplate(source, mutant)) faults.push(...parseFaults(tree, mutant));
    const place = `${source.file}:${location.start.line}:${location.start.column}`;
    return faults.map((fault) => `${place} ${mutant.mutator} ${fault}`);
  });
}

/** Parses the top-level statement of the mutant between its two neighbours, which is all that it can disturb. */
function parseFaults(tree: ts.SourceFile, mutant: Mutant): string[] {
  const index = tree.statements.findIndex(({ end }) => mutant.start < end);
  const from = tree.statements[index - 1]?.pos ?? 0;
  const to = tree.statements[index + 1]?.end ?? tree.end;
  const text = applyMutant(tree.text.slice(0, to), mutant).slice(from);
  const mutated = ts.createSourceFile(tree.fileName, text, {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  });
  const [error] = syntaxErrors(mutated);
  if (error) return [`does not parse: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`];

  // An edit that ran into its neighbours would still parse, but as fewer statements.
  const before = tree.statements.filter(({ pos, end }) => from <= pos && end <= to);
  const count = (nodes: readonly ts.Node[], start: number, end: number): number =>
    nodes.reduce((sum, node) => sum + statementsOutside(node, start, end), 0);
  const start = mutant.start - from;
  // A leading semicolon becomes the end of the statement before.
  const ownStart = start + Number(mutant.replacement.startsWith(";"));
  const isSame =
    count(before, mutant.start, mutant.end) ===
    count(mutated.statements, ownStart, start + mutant.replacement.length);
  return isSame ? [] : ["changes the statements outside its span"];
}

function statementsOutside(node: ts.Node, start: number, end: number): number {
  const isCounted = ts.isStatement(node) && !ts.isBlock(node) && !ts.isEmptyStatement(node);
  let count = isCounted && (node.end <= start || node.pos >= end) ? 1 : 0;
  node.forEachChild((child) => void (count += statementsOutside(child, start, end)));
  return count;
}
