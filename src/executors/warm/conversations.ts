// Compares what two runs have sent to their servers.
import type { Service } from "../../model/service.ts";
import { type Conversation, EMPTYING } from "../../runtime/core/protocol.ts";

type Counts = Conversation[string];

/** Undefined where nothing was heard: for a file, or for a server to which only native code or a child has talked. */
function wordsTo({ kind, name }: Service, conversation: Conversation = {}): Counts | undefined {
  return kind === "file" ? undefined : (conversation[name] ?? conversation[name.replace(/.*:/, "")]);
}

export const isHeard = (service: Service, conversation?: Conversation): boolean =>
  wordsTo(service, conversation) !== undefined;

/** The word with each of its numbers in turn raised by `step`. */
const raised = (word: string, step: number): string[] =>
  Array.from(
    word.matchAll(/\d+/g),
    ({ 0: digits, index }) =>
      word.slice(0, index) +
      String(Number(digits) + step).padStart(digits.length, "0") +
      word.slice(index + digits.length),
  );

/**
 * Whether the first worker always sends a word such as `test_1`, where the one `step` places on sends `test_2`.
 * A row's id is no such word, since it differs between the first worker's own runs too.
 */
export function differsByWorker(
  service: Service,
  first: (Conversation | undefined)[],
  other: Conversation | undefined,
  step: number,
): boolean {
  const [own, theirs] = [first.map((each) => wordsTo(service, each) ?? {}), wordsTo(service, other) ?? {}];
  const isOnlyOwn = (word: string): boolean =>
    own.every((each) => Object.hasOwn(each, word)) && !Object.hasOwn(theirs, word);
  const isOnlyTheirs = (word: string): boolean =>
    Object.hasOwn(theirs, word) && !own.some((each) => Object.hasOwn(each, word));
  return Object.keys(own[0] ?? {}).some((word) => isOnlyOwn(word) && raised(word, step).some(isOnlyTheirs));
}

/** Whether a run has sent each word as often as the runs before and after it, where those two agree. */
export function asksTheSame(
  service: Service,
  run?: Conversation,
  before?: Conversation,
  after?: Conversation,
): boolean {
  const [own, first, second] = [run, before, after].map((each) => wordsTo(service, each));
  if (!own || !first || !second) return false;
  return Object.entries(first).every(([word, count]) => second[word] !== count || own[word] === count);
}

/** Whether the tests themselves take away what earlier runs have left there. */
export const empties = (service: Service, conversation?: Conversation): boolean =>
  Object.hasOwn(wordsTo(service, conversation) ?? {}, EMPTYING);
