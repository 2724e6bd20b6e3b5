// Angular's build checks the types in a template, and mutest's type filter cannot. An edit that failed that check
// would count as killed, so only those are made that keep the types.
import { ts } from "ts-morph";
import { operatorOf } from "../../../mutators/support/operators.ts";
import { dottedName, isWrapper, unwrap } from "../../../mutators/support/syntax.ts";
import type { Edit } from "../../model/mutator.ts";
import type { Candidate } from "../candidates.ts";
import type { Span } from "../tokens.ts";
import type { Slot } from "./slot.ts";
import { OPAQUE, type StandIn } from "./stand-in.ts";
import { writeBack } from "./write-back.ts";

const KEEPS_TYPES = /^expression\/(comparison|ordering)$/;
const CHANGES_A_CONDITION = /^(condition\/|expression\/(equality|not|logical|remove)$)/;

const isNot = (node: ts.Node): node is ts.PrefixUnaryExpression =>
  ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken;

export function angularEdit(
  candidate: Candidate,
  part: StandIn,
  text: string,
  all: Slot[],
): Edit | undefined {
  const { mutator, node } = candidate;
  const { slot, start, end, offsets } = part;
  const edit = (code = candidate.text, frame?: Slot["frame"]): Edit =>
    writeBack({ ...candidate, text: code }, { ...part, slot: { ...slot, frame } }, text, "angular");
  // The items of a bare `[]` would be of the type `never`.
  if (mutator === "template/loop") return edit("$any([])");
  if (mutator === "template/handler") return edit("null");
  if (KEEPS_TYPES.test(mutator)) return edit();
  if (!CHANGES_A_CONDITION.test(mutator)) return undefined;

  const condition = conditionAround(node, part);
  const isRoot = condition.getStart() === start && condition.end === end;
  const isForced = node === condition && mutator.startsWith("condition/");
  const guards = isRoot ? slot.guards : undefined;
  const [from, to] = [offsets[condition.getStart() - start]!, offsets[condition.end - start]!];
  const names = narrowedBy(condition);
  const uses = (code: string): number =>
    names.reduce((most, name) => Math.max(most, countUses(name, code, isForced)), 0);
  // `{{ name }}` takes any type, and so does a test of bare names.
  const isUsedIn = (span?: Span): boolean =>
    all.some((each) => {
      if (!span || each.start < Math.max(span.start, slot.anchor) || each.end > span.end) return false;
      const code = text.slice(each.start, each.end);
      const isShown = each.role === "value" && !each.name && names.includes(code);
      const isTested = isForced && each.guards?.hasAlias === false && /^[\w$\s!&|=']+$/.test(code);
      return each !== slot && !isShown && !isTested && uses(code) > 0;
    });

  if (isUsedIn(guards?.whenFalse)) return undefined;
  const isNeeded = isUsedIn(guards?.whenTrue);
  if (isNeeded || guards?.hasAlias) {
    if (!isForced || mutator !== "condition/false") return undefined;
    return edit(isNeeded ? `$any(false) && (${condition.getText()})` : "$any(false)");
  }
  if (uses(`${text.slice(slot.start, from)} ${text.slice(to, slot.end)}`) > 0) return undefined;
  if (!isForced && uses(text.slice(from, to)) > 1) return undefined;

  const isTest = ts.isConditionalExpression(condition.parent) && condition.parent.condition === condition;
  const staysBoolean = mutator === "expression/equality" || (isForced && slot.role !== "condition");
  if (isTest || guards || staysBoolean) return edit();
  if (!isRoot || slot.role === "list") return undefined;
  // An input has a type of its own, and so may that of a pipe.
  const isTyped = slot.name !== undefined || !/^\s*\}\}/.test(text.slice(slot.end));
  return isTyped && slot.role !== "handler"
    ? edit(candidate.text, { start: slot.start, end: slot.end, before: "$any(", after: ")" })
    : edit();
}

function conditionAround(node: ts.Node, bounds: Span): ts.Node {
  const { parent } = node;
  const isLink = isWrapper(parent) || isNot(parent) || /^(&&|\|\|)$/.test(operatorOf(parent) ?? "");
  return isLink && parent.end <= bounds.end ? conditionAround(parent, bounds) : node;
}

/** The variables whose types a condition may narrow. The result of a call or of a pipe is never narrowed. */
function narrowedBy(condition: ts.Node): string[] {
  const node = unwrap(condition);
  if (isNot(node)) return narrowedBy(node.operand);
  if (ts.isTypeOfExpression(node) || ts.isElementAccessExpression(node)) return narrowedBy(node.expression);
  if (ts.isBinaryExpression(node)) {
    const narrows = /^(&&|\|\||\?\?|[=!]==?|in|instanceof)$/.test(operatorOf(node)!);
    return narrows ? [node.left, node.right].flatMap(narrowedBy) : [];
  }
  // It may be a type guard.
  if (ts.isCallExpression(node))
    return [...node.arguments, ...(ts.isOptionalChain(node) ? [node.expression] : [])].flatMap(narrowedBy);
  const [name = "?", ...path] = dottedName(node)
    .replace(/^this\./, "")
    .split(".");
  const isCount = path.at(-1) === "length" && !ts.isOptionalChain(node);
  return name === "?" || name === "undefined" || name.startsWith(OPAQUE) || isCount ? [] : [name];
}

/** A forced condition only widens types, which no comparison of the bare name minds. */
function countUses(name: string, code: string, isForced: boolean): number {
  const words = code.matchAll(/(?<![\p{ID_Continue}$'"]|(?<!\bthis)\.)([\p{ID_Continue}$]+)(\s*[=!]=)?/gu);
  return [...words].filter(([, word, comparison]) => word === name && !(isForced && comparison)).length;
}
