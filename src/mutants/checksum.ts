import { createHash } from "node:crypto";
import type { ts } from "ts-morph";
import { addTo } from "../util/collections.ts";
import type { Candidate } from "./candidates.ts";
import { declarationNames } from "./names.ts";
import { firstIndex } from "./positions.ts";
import { guardOf, scopeOf, unitOf } from "./surroundings.ts";
import { type Span, type Token, tokenizeSnippet } from "./tokens.ts";

// Users keep checksums in blacklists. Nothing that goes into one may change without a new version.
const RECIPE_VERSION = 1;
const NEAR_TOKENS = 8;
const GUARD_TOKENS = 32;
const TWIN_TOKENS = 16;

export interface Identified extends Candidate {
  checksum: string;
}

/** Needs all that each mutator made of the file, unfiltered, since twins are told apart among those. */
export function addChecksums(file: string, tokens: Token[], candidates: Candidate[]): Identified[] {
  const path = file.normalize("NFC");
  const snippets = new Map<string, string[]>();
  const identified = candidates.map((candidate) => {
    const { node, mutator } = candidate;
    const guard = guardOf(node);
    const [before, after] = neighbours(tokens, candidate, unitOf(node), NEAR_TOKENS);
    const checksum = md5([
      RECIPE_VERSION,
      path,
      declarationNames(node),
      mutator,
      within(tokens, candidate),
      replacementTokens(tokens, candidate, snippets),
      before.slice(before.findLastIndex(isBrace) + 1),
      after.slice(0, [...after, "}"].findIndex(isBrace)),
      guard ? [guard.role, within(tokens, guard, GUARD_TOKENS)] : [],
    ]);
    return { ...candidate, checksum };
  });

  for (const twin of twinsAmong(identified).flat()) {
    twin.checksum = md5([twin.checksum, neighbours(tokens, twin, scopeOf(twin.node), TWIN_TOKENS)]);
  }
  // A bare ordinal would pass to the next twin when one is deleted. This one lapses with any edit to its scope.
  const scopes = new Map<ts.Node, string>();
  for (const twins of twinsAmong(identified)) {
    for (const [ordinal, twin] of twins.sort((a, b) => a.start - b.start).entries()) {
      const scope = scopeOf(twin.node);
      if (!scopes.has(scope)) scopes.set(scope, md5(within(tokens, { start: scope.pos, end: scope.end })));
      twin.checksum = md5([twin.checksum, scopes.get(scope), ordinal, twins.length]);
    }
  }
  return identified;
}

function md5(parts: unknown[]): string {
  return createHash("md5").update(JSON.stringify(parts)).digest("hex");
}

function isBrace(token: string): boolean {
  return token === "{" || token === "}";
}

function twinsAmong(identified: Identified[]): Identified[][] {
  const groups = new Map<string, Identified[]>();
  for (const each of identified) {
    addTo(groups, each.checksum, each);
  }
  return [...groups.values()].filter((group) => group.length > 1);
}

/** The index of the first token that a span touches, and the one after its last. */
function indicesOf(tokens: Token[], { start, end }: Span): [number, number] {
  return [
    firstIndex(tokens.length, (index) => tokens[index]!.end > start),
    firstIndex(tokens.length, (index) => tokens[index]!.start >= end),
  ];
}

function texts(tokens: Token[], from: number, to: number): string[] {
  return tokens.slice(from, to).map((token) => token.text);
}

function within(tokens: Token[], span: Span, most = Infinity): string[] {
  const [from, to] = indicesOf(tokens, span);
  return texts(tokens, from, Math.min(to, from + most));
}

function neighbours(tokens: Token[], span: Span, bounds: ts.Node, count: number): [string[], string[]] {
  const [from, to] = indicesOf(tokens, span);
  const [first, last] = indicesOf(tokens, { start: bounds.pos, end: bounds.end });
  return [texts(tokens, Math.max(first, from - count), from), texts(tokens, to, Math.min(last, to + count))];
}

/** An edit that cuts into a token stands for the whole of it. */
function replacementTokens(tokens: Token[], edit: Candidate, known: Map<string, string[]>): string[] {
  const { text, fileName } = edit.node.getSourceFile();
  const [from, to] = indicesOf(tokens, edit);
  const snippet =
    text.slice(tokens[from]?.start ?? edit.start, edit.start) +
    edit.text +
    text.slice(edit.end, tokens[to - 1]?.end ?? 0);
  let result = known.get(snippet);
  if (!result) known.set(snippet, (result = tokenizeSnippet(snippet, fileName)));
  return result;
}
