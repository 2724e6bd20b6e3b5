// Compiles a file's mutants into it. Each gets a switch, and a probe that is hit before its code would first matter.

import { ts } from "ts-morph";
import { isInStatementList } from "../../mutators/support/syntax.ts";
import type { Span } from "../mutants/tokens.ts";
import { encode } from "../runtime/probes/checks.ts";
import { probeGlobal } from "../runtime/probes/names.ts";
import { groupBy } from "../util/collections.ts";
import { type Edit, editedText } from "./infection/edited.ts";
import { type ExpressionSite, expressionSite, isCondition } from "./infection/expression-sites.ts";
import { scopesOf } from "./infection/scopes.ts";
import { tableSite } from "./infection/table-sites.ts";
import { inputsIn, inputsOf, numbered } from "./infection/terms.ts";
import { around, type Insertion } from "./splice.ts";
import { canWrap, isJsxChild, spanOf, switchSite, within } from "./switch-sites.ts";
import { wire } from "./wires.ts";

interface Numbers {
  id: number;
  probe: number;
}

/** What is known of one edit. */
export interface Switched {
  /** Undefined for one that needs its real text. */
  switch?: Numbers;
  /** A probe that is hit in every run in which the edit would make a difference. */
  differs?: number;
}

export interface Numbering<Each> {
  /** Each of these counts up by one. `key` is as in `keyOf`. */
  addProbe(key: (string | number)[]): number;
  addSwitch(edit: Each): number;
  /** The text of a statement with the edit made, and with guards in its loops. */
  guardedCopy(span: Span, edit: Each): string;
  isWired: boolean;
}

/** In another process or realm, the global is missing. */
const calling = (call: string): string => `typeof ${probeGlobal}=="object"&&${probeGlobal}.${call}`;
const isOn = (first: number, last = first): string => `${probeGlobal}.mutestOn(${first},${last})`;
/** For any place, and not only one behind a probe. */
export const isSwitchedOn = (id: number, isWired: boolean): string =>
  orWired(isWired, [id, id], `typeof ${probeGlobal}=="object"&&${isOn(id)}`);

const orWired = (isWired: boolean, [first, last]: [number, number], test: string): string =>
  isWired ? `(${wire(first, last)}||${test})` : test;

/** For a place that a probe or a wire has led to. */
const isChosen = (id: number, isWired: boolean): string => (isWired ? isSwitchedOn(id, true) : isOn(id));

const unlessMuted = (probe: number, ...steps: string[]): string =>
  `typeof ${probeGlobal}=="object"&&!${probeGlobal}.mutestMuted[${probe}]&&(${steps.join()})`;

/** An expression whose value is falsy, unless it is that of the step that follows the hit. */
export const hitting = (probe: number, ...then: string[]): string =>
  unlessMuted(probe, `${probeGlobal}.mutestHit(${probe})`, ...then);

const holds = (outer: ts.Node, inner: ts.Node): boolean => outer.pos <= inner.pos && inner.end <= outer.end;
const keyOf = ({ start, end, replacement }: Edit): (string | number)[] => [start, end, replacement];

/** The line before may have no semicolon. */
function separated(node: ts.Node): Insertion[] {
  const at = node.getStart();
  const statement = ts.findAncestor(node, (each) =>
    each.getStart() === at ? ts.isStatement(each) && isInStatementList(each) : "quit",
  );
  return statement ? [{ at, text: ";", rank: 1.75 }] : [];
}

/** An expression that gives the copy whose switch is on. */
const choice = (copies: string[], first: number, isWired: boolean): string =>
  copies
    .map((copy, at) => (at < copies.length - 1 ? `${isChosen(first + at, isWired)}?(${copy}):` : `(${copy})`))
    .join("");

function plainSwitch(
  node: ts.Node,
  copies: string[],
  { id: first, probe }: Numbers,
  isWired: boolean,
): Insertion[] {
  const last = first + copies.length - 1;
  const test = orWired(isWired, [first, last], hitting(probe, isOn(first, last)));
  const span = spanOf(node);
  if (isJsxChild(node)) return around(span, "switch", `{${test}?${choice(copies, first, isWired)}:(`, ")}");
  if (ts.isExpression(node))
    return [
      ...separated(node),
      ...around(span, "switch", `(${test}?${choice(copies, first, isWired)}:(`, "))"),
    ];
  const branches = copies.map(
    (copy, at) => `if(${isChosen(first + at, isWired)}){${copy}${copy.includes("//") ? "\n" : ""}}`,
  );
  // A loop's guard and a probe come first, and a clause's switch comes before that of its first statement.
  return [
    {
      at: span.start,
      text: `{if(${test}){${branches.join("")}}else{`,
      rank: ts.isStatement(node) || ts.isBlock(node) ? 1.5 : 0.5,
    },
    { at: span.end, text: "}}", rank: -span.start },
  ];
}

/** Stands for the operand that the original and its mutants all evaluate first. */
const firstValue = "__mutestFirst";

function copyOf({ edited: { node, first } }: ExpressionSite): string {
  if (!first) return node.getText();
  return editedText(node, { ...spanOf(first), replacement: firstValue });
}

/** Compares the mutants' values with the original's, and only then looks at the switches. */
function comparingSwitch(
  sites: [ExpressionSite, ...ExpressionSite[]],
  { id: firstSwitch, probe: firstProbe }: Numbers,
  isWired: boolean,
): Insertion[] {
  const [{ node, original }] = sites;
  const inputs = [...new Set([original.term, ...sites.map(({ mutant }) => mutant)].flatMap(inputsOf))];
  const code = encode(firstProbe, {
    isCondition: isCondition(node),
    original: numbered(original.term, inputs),
    mutants: sites.map(({ mutant }) => numbered(mutant, inputs)),
  });
  const { first } = original;
  const compare = `mutestCompare("${code}",()=>[${inputs.join()}]${first ? `,${firstValue}` : ""})`;
  const lastSwitch = firstSwitch + sites.length - 1;
  const test = unlessMuted(
    firstProbe,
    `${probeGlobal}.mutestWants(${firstProbe},${sites.length})&&${probeGlobal}.${compare}`,
    isOn(firstSwitch, lastSwitch),
  );
  const opening = `${orWired(isWired, [firstSwitch, lastSwitch], test)}?${choice(sites.map(copyOf), firstSwitch, isWired)}:(`;
  if (!first) return [...separated(node), ...around(spanOf(node), "comparison", `(${opening}`, "))")];

  // The first operand may have effects, or wait. It is evaluated before any choice, so no call that is under way at
  // a fork has yet chosen the original.
  const [start, end] = around(spanOf(node), "comparison", "(((value,go)=>go(value))(", ")))");
  const prefix = node.getSourceFile().text.slice(node.getStart(), first.getStart());
  return [
    ...separated(node),
    { ...start, resumeAt: first.getStart() },
    {
      at: first.end,
      text: `,${firstValue}=>${opening}${prefix}${firstValue}`,
      rank: -first.getStart() + 0.25,
    },
    end,
  ];
}

export function compileSwitches<Each extends Edit>(
  tree: ts.SourceFile,
  edits: readonly Each[],
  { addProbe, addSwitch, guardedCopy, isWired }: Numbering<Each>,
): { insertions: Insertion[]; switched: Map<Each, Switched> } {
  const scopes = scopesOf(tree);
  const isInput = inputsIn(scopes);
  const switched = new Map(edits.map((edit): [Each, Switched] => [edit, {}]));
  const insertions: Insertion[] = [];
  const note = (edit: Each, facts: Switched): unknown => Object.assign(switched.get(edit) ?? {}, facts);
  const byNode = <Site extends { node: ts.Node }>(sites: Site[]): [Site, ...Site[]][] => [
    ...groupBy(sites, ({ node }) => node).values(),
  ];

  /** A comparison moves its first operand out, so no other site may lie between the two. */
  const moved: { node: ts.Node; first: ts.Node }[] = [];
  const isTaken = (node: ts.Node): boolean =>
    moved.some(
      (each) =>
        node !== each.node && node !== each.first && holds(each.node, node) && holds(node, each.first),
    );

  const tables = edits.flatMap((edit) => {
    const site = tableSite(tree, edit, scopes);
    return site && canWrap(site.node) ? { ...site, edit } : [];
  });
  const inTables = new Set(tables.map(({ edit }) => edit));
  const comparable = edits.flatMap((edit) => {
    const site = inTables.has(edit) ? undefined : expressionSite(tree, edit, isInput);
    return site && canWrap(site.node) ? { ...site, edit } : [];
  });

  for (const sites of byNode(comparable).sort(([a], [b]) => b.node.getWidth() - a.node.getWidth())) {
    const [{ node, original }] = sites;
    if (isTaken(node)) continue;
    if (original.first) moved.push({ node, first: original.first });
    const numbers = sites.map(({ edit }) => ({
      id: addSwitch(edit),
      probe: addProbe(["differs", ...keyOf(edit)]),
    }));
    sites.forEach(({ edit }, at) => note(edit, { switch: numbers[at], differs: numbers[at]?.probe }));
    insertions.push(...comparingSwitch(sites, numbers[0]!, isWired));
  }

  const plain = edits.flatMap((edit) => {
    const node = switched.get(edit)?.switch ? undefined : switchSite(tree, edit, isTaken);
    return node ? { node, edit } : [];
  });
  for (const sites of byNode(plain)) {
    const [{ node }] = sites;
    const probe = addProbe(["switch", node.pos, node.end, node.kind]);
    const ids = sites.map(({ edit }) => addSwitch(edit));
    sites.forEach(({ edit }, at) => note(edit, { switch: { id: ids[at] ?? 0, probe }, differs: probe }));
    const copies = sites.map(({ edit }) => guardedCopy(spanOf(node), within(spanOf(node), edit)));
    insertions.push(...plainSwitch(node, copies, { id: ids[0]!, probe }, isWired));
  }

  // A table is built long before an entry matters, so its mutants fork early. But a unit that never asks needs no run.
  for (const sites of byNode(tables)) {
    const [{ node }] = sites;
    const probes = sites.map(({ edit }) => addProbe(["differs", ...keyOf(edit)]));
    sites.forEach(({ edit }, at) => note(edit, { differs: probes[at] }));
    const code = encode(probes[0] ?? 0, { mutants: sites.map(({ keys }) => keys) });
    const opening = `(${calling("mutestWatch")}||((_,table)=>table))("${code}",`;
    insertions.push(...separated(node), ...around(spanOf(node), "table", opening, ")"));
  }
  return { insertions, switched };
}
