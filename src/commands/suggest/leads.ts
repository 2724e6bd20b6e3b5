// Which inputs may matter to some mutants: the names and constants that their code, and the way to it, go by.

import { ts } from "ts-morph";
import { finder } from "../../../mutators/support/declared.ts";
import { nodeAround } from "../../../mutators/support/syntax.ts";
import type { Mutant } from "../../model/mutant.ts";
import type { Source } from "../../model/source.ts";
import { parseSource } from "../../mutants/parse.ts";

/** Each name and constant, with how much speaks for it. */
export interface Leads {
  names: Map<string, number>;
  constants: Map<string | number, number>;
}

/** What a name or constant counts for, for each step that it lies further from the mutant. */
const perStep = 0.5;
const mostSteps = 3;

type Declaration = ts.VariableDeclaration | ts.BindingElement;

const declarationsIn = finder(
  (node): node is Declaration => ts.isVariableDeclaration(node) || ts.isBindingElement(node),
);

function conditionOf(node: ts.Node): ts.Node | undefined {
  if (
    ts.isIfStatement(node) ||
    ts.isSwitchStatement(node) ||
    ts.isCaseClause(node) ||
    ts.isForOfStatement(node)
  )
    return node.expression;
  if (ts.isConditionalExpression(node)) return node.condition;
  return ts.isBinaryExpression(node) ? node : undefined;
}

/** The mutated code, and the conditions that lead to it. */
function startsOf(node: ts.Node): ts.Node[] {
  const starts = [node];
  for (let at: ts.Node | undefined = node; at; at = at.parent) starts.push(...[conditionOf(at) ?? []].flat());
  return starts;
}

/** Where the value of a variable comes from. */
function originsOf(declaration: Declaration): ts.Node[] {
  const renamed = ts.isBindingElement(declaration) ? declaration.propertyName : undefined;
  return [renamed ?? [], declaration.initializer ?? []].flat().filter((each) => !ts.isFunctionLike(each));
}

function leadsOfOne(tree: ts.SourceFile, mutant: Mutant): Leads {
  const leads: Leads = { names: new Map(), constants: new Map() };
  let nodes = startsOf(nodeAround(tree, mutant));
  for (let step = 0, weight = 1; step < mostSteps; step++, weight *= perStep) {
    const found = new Set<string>();
    const visit = (node: ts.Node): void => {
      const constant = ts.isNumericLiteral(node)
        ? Number(node.text)
        : ts.isStringLiteralLike(node) && node.text;
      if (constant !== false && !leads.constants.has(constant)) leads.constants.set(constant, weight);
      if (ts.isIdentifier(node) && !leads.names.has(node.text)) found.add(node.text);
      node.forEachChild(visit);
    };
    nodes.forEach(visit);
    for (const name of found) leads.names.set(name, weight / Math.sqrt(found.size));
    nodes = declarationsIn(tree)
      .filter(({ name }) => found.has(name.getText()))
      .flatMap(originsOf);
  }
  return leads;
}

export function leadsOf(sources: Source[], mutants: Mutant[]): Leads {
  const all = mutants.map((each) =>
    leadsOfOne(parseSource(sources.find(({ file }) => file === each.file)!).compilerNode, each),
  );
  function sum<Key>(maps: Map<Key, number>[]): Map<Key, number> {
    const total = new Map<Key, number>();
    for (const [key, weight] of maps.flatMap((each) => [...each]))
      total.set(key, weight + (total.get(key) ?? 0));
    return new Map([...total].sort(([, a], [, b]) => b - a));
  }
  return { names: sum(all.map(({ names }) => names)), constants: sum(all.map(({ constants }) => constants)) };
}
