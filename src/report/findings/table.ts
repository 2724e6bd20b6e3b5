// Survivors that are entries of one table of data.
import { ts } from "ts-morph";
import { isWrapper } from "../../../mutators/support/syntax.ts";
import { declarationNames } from "../../mutants/names.ts";
import type { Cause } from "./cause.ts";
import { say, type Sentence } from "./gaps/sentence.ts";
import type { Site } from "./gaps/site.ts";
import { holdsFunction, isFunction } from "./gaps/syntax.ts";
import { useOf } from "./gaps/words.ts";

/** Inside a function, a smaller literal is an argument or a result, and belongs to its line. */
const ENTRIES_IN_A_FUNCTION = 6;
const ENTRIES_NAMED = 3;

export function isData({ mutator }: Site["mutant"]): boolean {
  return /^(literal\/|number\/|arithmetic\/sign$|jsx\/(text|attribute)$)/.test(mutator);
}

function entriesOf(node: ts.Node): readonly ts.Node[] | undefined {
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (ts.isObjectLiteralExpression(node)) return node.properties;
  return ts.isEnumDeclaration(node) ? node.members : undefined;
}

/** What may stand between a table and its entries, as in `new Map([["a", new Set(["b"])]])`. */
function isLink(node: ts.Node): boolean {
  return (
    isWrapper(node) ||
    ts.isPropertyAssignment(node) ||
    ts.isEnumMember(node) ||
    ts.isCallOrNewExpression(node) ||
    ts.isSpreadElement(node) ||
    ts.isPrefixUnaryExpression(node)
  );
}

/** The outermost array, object or enum around a value that has no function in it. */
function tableAround(value: ts.Node): ts.Node | undefined {
  let table: ts.Node | undefined;
  for (let node = value; node === value || entriesOf(node) || isLink(node); node = node.parent) {
    if (!node.parent || holdsFunction(node)) break;
    if (entriesOf(node)?.length) table = node;
  }
  if (!table || !ts.findAncestor(table, isFunction)) return table;
  return entriesOf(table)!.length >= ENTRIES_IN_A_FUNCTION ? table : undefined;
}

export function tableCause(site: Site): Cause | undefined {
  const table = isData(site.mutant) ? tableAround(site.node) : undefined;
  if (!table) return undefined;
  return {
    kind: "table",
    site,
    start: table.getStart(),
    end: table.end,
    isWhole: site.node === table,
    sentence: (covered) => tableSentence(table, covered),
  };
}

function tableSentence(table: ts.Node, covered: Cause[]): Sentence {
  const [name] = declarationNames(table);
  const words = name ? say`${name}` : say`the table${useOf(table)}`;
  if (covered.some(({ site }) => site.node === table)) return say`No test checks any entry of ${words}.`;
  // A row that can be emptied says all that its cells would.
  const nodes = new Set(covered.map(({ site }) => site.node));
  const entries = [...nodes]
    .filter((node) => !ts.findAncestor(node.parent, (each) => nodes.has(each)))
    .map((node) =>
      ts.isPropertyAssignment(node.parent) || ts.isEnumMember(node.parent) ? node.parent : node,
    );
  const named = entries
    .slice(0, ENTRIES_NAMED)
    .flatMap((entry, index) => say`${[index > 0 ? ", " : ""]}${entry}`);
  if (entries.length === 1) return say`No test checks the entry ${named} of ${words}.`;
  const more = entries.length > ENTRIES_NAMED ? say` and ${entries.length - ENTRIES_NAMED} more` : [];
  return say`No test checks ${entries.length} entries of ${words}: ${named}${more}.`;
}
