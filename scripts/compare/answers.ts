import { createHash } from "node:crypto";
import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import { applyMutant, type Mutant } from "../../src/model/mutant.ts";
import type { Source } from "../../src/model/source.ts";

/** A slow reference's answers about mutants, saved as they arrive. */
export interface Answers<Answer> {
  get(mutant: Mutant): Answer | undefined;
  set(mutant: Mutant, answer: Answer): void;
}

interface Subject {
  /** Where the answers are kept. Without it they last for this run only. */
  dir?: string;
  /** Whose answers they are, and all beyond the project's files that could change them. */
  reference: string[];
  root: string;
  sources: Source[];
}

const FORMAT_VERSION = 1;
const md5 = (data: string | Buffer): string => createHash("md5").update(data).digest("hex");

/** An answer is found again only for the same checksum, mutated text, project and reference. */
export function openAnswers<Answer>({ dir, reference, root, sources }: Subject): Answers<Answer> {
  const texts = new Map(sources.map(({ file, text }) => [file, text]));
  const keyOf = (mutant: Mutant): string =>
    `${mutant.checksum} ${md5(applyMutant(texts.get(mutant.file) ?? "", mutant))}`;
  const path = dir && join(dir, `${md5(JSON.stringify([FORMAT_VERSION, reference, digestOf(root)]))}.jsonl`);
  const known = new Map<string, Answer>(path && existsSync(path) ? entriesIn(path) : []);
  if (dir) mkdirSync(dir, { recursive: true });
  return {
    get: (mutant) => known.get(keyOf(mutant)),
    set(mutant, answer) {
      known.set(keyOf(mutant), answer);
      // The line end comes first, to close a line that an interruption cut short.
      if (path) appendFileSync(path, `\n${JSON.stringify([keyOf(mutant), answer])}`);
    },
  };
}

function entriesIn<Answer>(path: string): [string, Answer][] {
  return readFileSync(path, "utf8")
    .split("\n")
    .flatMap((line) => {
      try {
        return [JSON.parse(line)];
      } catch {
        return [];
      }
    });
}

/** The project's own files. Its lockfile stands for the dependencies. */
function digestOf(root: string): string[][] {
  const ignore = ["node_modules", ".git", ".mutest", ".stryker-tmp"].map((name) => `**/${name}/**`);
  return globSync("**", { cwd: root, dot: true, followSymbolicLinks: false, ignore })
    .toSorted()
    .map((file) => [file, md5(readFileSync(join(root, file)))]);
}
