// What no test checks, for the mutators that change which statements run.
import { ts } from "ts-morph";
import { isAssignment, unwrap } from "../../../../mutators/support/syntax.ts";
import { say, type Sentence } from "./sentence.ts";
import {
  about,
  caseWords,
  firstOf,
  functionOf,
  functionWords,
  isLoop,
  loopWords,
  type Phrase,
} from "./words.ts";

/** The `if` that a body belongs to. The body may be an `if` itself. */
function branch(outcome: string): Phrase {
  return ({ node }) => {
    const owner = ts.findAncestor(node.parent, ts.isIfStatement);
    return owner && say`what happens when ${owner.expression} is ${[outcome]}`;
  };
}

function loop(phrase: (words: Sentence) => Sentence): Phrase {
  return ({ node }) => {
    const owner = ts.findAncestor(node.parent, isLoop);
    return owner && phrase(loopWords(owner));
  };
}

export const flowPhrases: Record<string, Phrase> = {
  "function/body"(site) {
    const owner = functionOf(site);
    return owner && say`what ${functionWords(owner)} does or returns`;
  },
  "function/empty-result"(site) {
    const owner = functionOf(site);
    return owner && say`what ${functionWords(owner)} gives`;
  },
  "function/return-value"(site) {
    const owner = functionOf(site);
    const value = site.mutant.replacement.replace(/^\{.*\breturn (.*); \}$/s, "$1");
    return owner && say`a case where ${functionWords(owner)} gives something other than ${value}`;
  },
  "function/default-value": ({ node }) =>
    (ts.isParameter(node) || ts.isBindingElement(node)) && node.initializer
      ? say`a case where ${node.name} is left out, and must default to ${node.initializer}`
      : undefined,

  "branch/if": branch("true"),
  "branch/else": branch("false"),
  "branch/case": about(ts.isCaseOrDefaultClause, (clause) => say`what ${caseWords(clause)} does`),
  "branch/fallthrough": about(
    ts.isCaseOrDefaultClause,
    (clause) => say`that ${caseWords(clause)} does not go on into the next case`,
  ),

  "statement/remove": about(ts.isExpressionStatement, ({ expression }) => {
    const node = unwrap(expression);
    return isAssignment(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken
      ? say`a case that needs ${node.left} to be set to ${node.right} here`
      : say`the effect of ${node}`;
  }),

  "error/throw": about(ts.isThrowStatement, ({ expression }) => say`that the error thrown is ${expression}`),
  "error/try": about(
    ts.isTryStatement,
    ({ tryBlock }) => say`what the ${"try"} block does when it succeeds: ${firstOf(tryBlock)}`,
  ),
  "error/catch": about(
    ts.isCatchClause,
    ({ block }) => say`what the ${"catch"} block does after a failure: ${firstOf(block)}`,
  ),
  "error/finally": about(
    ts.isBlock,
    (block) => say`that the ${"finally"} block cleans up: ${firstOf(block)}`,
  ),

  "loop/condition": loop((words) => say`a case that needs ${words} to run`),
  "loop/body": loop((words) => say`what ${words} does`),
  "loop/once": loop((words) => say`a case that needs a second pass of ${words}`),
  "loop/break": (site) =>
    loop((words) =>
      site.original.startsWith("break")
        ? say`that ${words} stops here, when a later pass would change the result`
        : say`that ${words} goes on after a pass that is skipped here`,
    )(site),

  "async/await": about(
    ts.isAwaitExpression,
    ({ expression }) => say`a case where ${expression} is slow or rejects, and must be waited for`,
  ),
  "async/race": about(
    ts.isCallExpression,
    (call) => say`that ${call} waits for the slowest promise, and gives every result`,
  ),
};
