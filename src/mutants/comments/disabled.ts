import type { ts } from "ts-morph";
import type { Candidate } from "../candidates.ts";
import { matchesName, unknownMutator } from "../select-mutators.ts";
import type { Span, Token } from "../tokens.ts";
import { type Directive, readDirective } from "./directive.ts";
import { nextFunction, nextLine, nextLineOfMarkup } from "./reach.ts";
import { readStrykerDirective } from "./stryker.ts";

interface CommentInput {
  /** With the markup of a component, which the tree lacks. */
  text: string;
  tree: ts.SourceFile;
  tokens: Token[];
  comments: Token[];
  /** Of every mutator, in use or not. */
  names: string[];
  warn(offset: number, message: string): void;
}

/** Reads a file's comments. The result gives the reason that a mutant is disabled, if it is. */
export function openDisableComments(
  input: CommentInput,
): (candidate: Candidate & { anchor?: number }) => string | undefined {
  const rules = input.comments.flatMap((comment) => ruleOf(comment, input) ?? []);
  if (rules.length === 0) return () => undefined;
  return (candidate) => {
    // In a chain or a condition of several lines, the change may be lines below the start of the mutant.
    // No comment can stand inside a tag, so one above it is about all its lines.
    const offsets = [candidate.start, firstChange(candidate, input.text), candidate.anchor ?? -1];
    const rule = rules.findLast(
      ({ start, end, mutators }) =>
        offsets.some((offset) => start <= offset && offset < end) &&
        mutators.some((pattern) => matchesName(pattern, candidate.mutator)),
    );
    if (!rule?.disables) return undefined;
    return rule.reason ? `Disabled by a comment: ${rule.reason}` : "Disabled by a comment";
  };
}

function ruleOf(comment: Token, input: CommentInput): (Directive & Span) | undefined {
  const { tree, tokens, names, warn } = input;
  const isInMarkup = comment.text.startsWith("<!--");
  const text = isInMarkup
    ? comment.text.slice("<!--".length, -"-->".length).trim()
    : comment.text.replace(/^\/[/*][\s/*]*/, "").replace(comment.text.startsWith("/*") ? /\*\/$/ : /$/, "");
  const directive = readDirective(text) ?? readStrykerDirective(text);
  if (!directive) {
    const [word] = /^mutest-(dis|en)able\S*/.exec(text) ?? [];
    if (word)
      warn(
        comment.start,
        `${word} is not known. Use mutest-disable-next-line, mutest-disable-func, mutest-disable or mutest-enable.`,
      );
    return undefined;
  }
  for (const pattern of directive.mutators) {
    if (names.some((name) => matchesName(pattern, name))) continue;
    warn(comment.start, `${unknownMutator(pattern, names)} A reason goes after " -- ".`);
  }

  if (directive.reach === "rest") return { ...directive, start: comment.end, end: Infinity };
  if (directive.reach === "next-line") {
    const line = isInMarkup ? nextLineOfMarkup(comment, input.text) : nextLine(comment, tokens, tree.text);
    return { ...directive, ...line };
  }
  const span = isInMarkup ? undefined : nextFunction(comment, tokens, tree);
  if (!span) warn(comment.start, "mutest-disable-func is neither above a function nor inside one.");
  return span && { ...directive, ...span };
}

function firstChange({ start, end, text }: Candidate, file: string): number {
  let offset = start;
  while (offset < end && file[offset] === text[offset - start]) offset++;
  // What a shorter text drops may begin with a line break and a comment, as when a link of a chain goes.
  if (offset - start < text.length) return offset;
  return offset + /^(\s|\/\/.*|\/\*[^]*?\*\/)*/.exec(file.slice(offset, end))![0].length;
}
