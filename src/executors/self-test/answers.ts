// The answers of earlier self-tests, shared by all of a user's projects. Losing them costs only time.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { messageOf } from "../../util/errors.ts";
import type { Log } from "../../util/log.ts";
import { userCacheDir } from "../../util/user-cache.ts";
import { writeAtomically } from "../../util/write.ts";

/** The oldest comes first. One without a `failure` is a pass. */
const schema = v.array(
  v.object({ key: v.string(), failure: v.optional(v.string()), forkFailure: v.optional(v.string()) }),
);

export type Answer = v.InferOutput<typeof schema>[number];

const keptAnswers = 200;

/** Those that could not be written still serve the other suites of this process. */
const unsaved: Answer[] = [];

const answersFile = (): string => join(userCacheDir(), "self-test.json");

function savedAnswers(): Answer[] {
  try {
    return v.parse(schema, JSON.parse(readFileSync(answersFile(), "utf8")));
  } catch {
    return [];
  }
}

/** The latest answer under any of the keys. */
export function recallAnswer(keys: string[]): Answer | undefined {
  return [...savedAnswers(), ...unsaved].findLast(({ key }) => keys.includes(key));
}

export function rememberAnswer(answer: Answer, log: Log): void {
  try {
    writeAtomically(answersFile(), [JSON.stringify([...savedAnswers(), answer].slice(-keptAnswers))]);
  } catch (error) {
    unsaved.push(answer);
    log.debug(`The self-test's answer was not saved: ${messageOf(error)}`);
  }
}
