// Which finding is the most worth a test.

import { ts } from "ts-morph";
import type { MutantResult } from "../../model/result.ts";
import type { Source } from "../../model/source.ts";
import { escapeRegExp } from "../../util/text.ts";
import type { Finding } from "./finding.ts";
import { sitesIn } from "./gaps/site.ts";
import { isFunction } from "./gaps/syntax.ts";
import { isData } from "./table.ts";

/** How much a survivor of a mutator tends to matter. The first that fits counts, and any other has 2. */
const RISKS: [mutators: RegExp, risk: number][] = [
  [/^(query\/condition|route\/guard)$/, 5],
  [
    /^(query\/clause|validation\/rule|function\/(body|return-value|empty-result)|error\/throw|(jsx|template)\/handler)$/,
    4,
  ],
  [
    /^(branch\/|statement\/|arithmetic\/|condition\/false|expression\/(equality|not|ordering|logical)|method\/|literal\/member|loop\/body|template\/loop)/,
    3,
  ],
  [
    /^(expression\/optional-chain|async\/await|regex\/|literal\/(string|template|array)|number\/|jsx\/(text|attribute))/,
    1,
  ],
];

const riskOf = ({ mutator }: MutantResult): number => RISKS.find(([names]) => names.test(mutator))?.[1] ?? 2;

/** As `if (list.length === 0) return [];`, or `if (!path) return path;`. The code after it tends to give the same. */
function isEarlyExit(node: ts.Node): boolean {
  const guard = ts.findAncestor(node, (each) => (isFunction(each) ? "quit" : ts.isIfStatement(each))) as
    | ts.IfStatement
    | undefined;
  if (!guard || guard.elseStatement) return false;
  const { thenStatement: body, expression } = guard;
  const [only, second] = ts.isBlock(body) ? body.statements : [body];
  if (!only || second || !(ts.isReturnStatement(only) || ts.isBreakOrContinueStatement(only))) return false;
  const condition = expression.getText();
  const given =
    ts.isReturnStatement(only) && only.expression && ts.isIdentifier(only.expression) && only.expression.text;
  const handsBack =
    !!given && !/ (\|\||&&) /.test(condition) && new RegExp(`^!?${escapeRegExp(given)}\\b`).test(condition);
  return (
    handsBack ||
    /^![\w.?]+\.(length|size)$|(\blen|\.length|\.size) *(===? *0|< *[12]|<= *1)$|^\w+ === \w+$|cache|memo/i.test(
      condition,
    )
  );
}

/** Such an edit tends to change nothing: a loop that looks one place past the end, or a default that is as falsy as none. */
function isProbablySame({ mutator }: MutantResult, node: ts.Node): boolean {
  if (mutator === "function/default-value") return /= *(false|null|0|""|'')$/.test(node.getText());
  const loop = ts.findAncestor(node, ts.isStatement);
  const isInHead = !!loop && (ts.isForStatement(loop) || ts.isWhileStatement(loop));
  return (
    isInHead &&
    /^(expression\/comparison|arithmetic\/operator)$/.test(mutator) &&
    /\.length\b/.test(node.parent.getText())
  );
}

/** Higher comes first, and an earlier figure decides before a later one. */
export function rankOf({ kind, mutants, isChanged, gaps }: Finding, source: Source): number[] {
  const isLogic = kind === "unreached" || !mutants.every(isData);
  const survivors = mutants.filter(({ status }) => status === "survived");
  const isProven = survivors.some(({ example }) => example);
  const siteOf = sitesIn(source);
  const isShortcut =
    !isProven &&
    (isEarlyExit(siteOf(gaps[0].mutant).node) ||
      mutants.every((each) => isProbablySame(each, siteOf(each).node)));
  // A coverage report shows unreached code too.
  const evidence = !isLogic ? 0 : isShortcut ? 1 : survivors.length === 0 ? 2 : isProven ? 4 : 3;
  return [
    Number(mutants.some(({ lostKill }) => lostKill)),
    Number(isChanged),
    evidence,
    survivors.reduce((most, each) => Math.max(most, riskOf(each)), 0),
    survivors.length,
    mutants.length,
  ];
}
