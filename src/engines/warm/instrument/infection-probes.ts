// An infection probe belongs to one mutant, and is hit when that mutant would have behaved differently from the original.
import { ts } from "ts-morph";
import { isInStatementList } from "../../../../mutators/support/syntax.ts";
import { groupBy } from "../../../util/collections.ts";
import { isComponent } from "../../../util/components.ts";
import { encode } from "../../../worker/infection/checks.ts";
import { probeGlobal } from "../../../worker/probe-target.ts";
import type { Edit } from "./infection/edited.ts";
import { type ExpressionSite, expressionSite, isCondition } from "./infection/expression-sites.ts";
import { scopesOf } from "./infection/scopes.ts";
import { type TableSite, tableSite } from "./infection/table-sites.ts";
import { inputsIn, inputsOf, numbered } from "./infection/terms.ts";
import type { Insertion } from "./splice.ts";

type Site = ExpressionSite | TableSite;

/** The compilers of Vue and Svelte turn a plain name into a read that they track. */
const hasReactiveNames = (file: string): boolean => isComponent(file) || /\.svelte\.\w+$/.test(file);

/** The node that the probe's call goes around. */
const wrappedBy = (site: Site): ts.Node => ("keys" in site ? undefined : site.original.first) ?? site.node;

function canWrap(node: ts.Node): boolean {
  // An enum's members must stay constant expressions, and within `with` any name may be a getter.
  if (ts.findAncestor(node, (each) => ts.isEnumDeclaration(each) || ts.isWithStatement(each))) return false;
  // In `f(a < b, c > (d))`, TypeScript reads a call of `a` with two type arguments.
  return !/[^=]>$/.test(node.getSourceFile().text.slice(Math.max(0, node.pos - 2), node.pos));
}

function around(node: ts.Node, opening: string): Insertion[] {
  const start = node.getStart();
  const statement = ts.findAncestor(node, (each) =>
    each.getStart() === start ? isInStatementList(each) : "quit",
  );
  return [
    // The line before may have no semicolon.
    ...(statement ? [{ at: start, text: ";", rank: 1 }] : []),
    { at: start, text: opening, rank: Number.MAX_SAFE_INTEGER - node.end },
    { at: node.end, text: ")", rank: 0 },
  ];
}

/** Opens a call that gives back its last argument, also where the global is missing. */
const passingThrough = (method: string, args: string): string =>
  `(globalThis.${probeGlobal}?.${method}??((...args)=>args.pop()))(${args},`;

function comparing(sites: ExpressionSite[], { node, original }: ExpressionSite, first: number): string {
  const inputs = [...new Set([original.term, ...sites.map(({ mutant }) => mutant)].flatMap(inputsOf))];
  const code = encode(first, {
    isCondition: isCondition(node),
    original: numbered(original.term, inputs),
    mutants: sites.map(({ mutant }) => numbered(mutant, inputs)),
  });
  const args = `"${code}",()=>[${inputs.join()}]`;
  return original.first
    ? passingThrough("mutestCompare", args)
    : `(globalThis.${probeGlobal}?.mutestCompare(${args}),`;
}

function watching(sites: TableSite[], first: number): string {
  return passingThrough("mutestWatch", `"${encode(first, { mutants: sites.map(({ keys }) => keys) })}"`);
}

/** Gives a probe to each edit that can have one. `addProbe` must count up by one. */
export function infectionInsertions<Each extends Edit>(
  file: string,
  tree: ts.SourceFile,
  edits: readonly Each[],
  addProbe: (edit: Each) => number,
): Insertion[] {
  if (hasReactiveNames(file)) return [];
  const scopes = scopesOf(tree);
  const isInput = inputsIn(scopes);
  const found = edits.flatMap((edit) => {
    const site = tableSite(tree, edit, scopes) ?? expressionSite(tree, edit, isInput);
    return site && canWrap(wrappedBy(site)) ? [{ ...site, edit }] : [];
  });
  return [...groupBy(found, ({ node }) => `${node.pos} ${node.end}`).values()].flatMap((sites) => {
    const [site] = sites;
    const [first = 0] = sites.map(({ edit }) => addProbe(edit));
    const opening =
      "keys" in site
        ? watching(sites as TableSite[], first)
        : comparing(sites as ExpressionSite[], site, first);
    return around(wrappedBy(site), opening);
  });
}
