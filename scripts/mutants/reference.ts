import { builtinMutators } from "../../mutators/index.ts";
import type { Mutator } from "../../src/model/mutator.ts";
import { findCandidates } from "../../src/mutants/candidates.ts";
import { examples } from "./examples.ts";

const INTRODUCTION = `# Mutators

<!-- Made from the code by \`npx jiti scripts/mutators-doc.ts\`. -->

A mutator makes one kind of small fault, and each fault that it makes is a mutant. All mutators are on by default, except those
that are marked opt-in. Their survivors are less often worth a test.

\`\`\`sh
mutest --disable 'regex/*' --enable number/decrement
mutest --disable '*' --enable 'branch/*'   # only these
mutest --enable '*'                        # every one
\`\`\`

When both flags name a mutator, the more exact pattern wins, and \`--disable\` wins a tie. If two mutators give the same text,
mutest tests it once. See also [noise filters](filters.md), [disable comments](survivors.md#disable-comments) and [your own mutators](custom-mutators.md).
`;

const ENDING = `## What gets no mutants

- Types, overloads, \`declare\` and \`const enum\`. The code inside \`as\`, \`satisfies\` and \`!\` does get them.
- Directives such as \`"use client"\`, property names in quotes, and calls of \`super\`.
- Module paths, in imports, \`require\`, \`import.meta.glob\`, \`vi.mock\` and \`jest.mock\`.
- The markup and styles of Vue and Svelte components, and Vue's compiler macros, such as \`defineProps\`.

## Beside StrykerJS

With every mutator on and the filters off, a mutant starts on 334 of the 336 lines on which StrykerJS 10 starts one in
css-what 7.0.0, and on all 631 in htmlparser2 10.0.0. The other two lines, \`stringify.ts:38\` and \`40\`, are the heads of
arrow functions, and mutest empties their bodies on the line below.

## Limits

| Limit | Beyond it |
|---|---|
| 2,000,000 characters in a file | the file is refused |
| 500 levels of nesting; each link of \`a + b + …\` or \`else if\` is a level | the file is refused |
| parsing may read the file 10 times over, plus 1,000,000 characters; the parser rereads code that only looks like an arrow function, so \`async(async(…))\` passes this limit at 17 levels | the file is refused |
| 2,000 characters in a regular expression | the \`regex\` mutators leave its pattern alone |

When a file is refused or does not parse, mutest reports it, tests the other files, and exits with 4.
`;

/** The text of docs/mutators.md. */
export function mutatorReference(): string {
  const rows = builtinMutators.toSorted((a, b) => a.name.localeCompare(b.name, "en")).map(rowOf);
  return [
    INTRODUCTION,
    `| Mutator | What it does | Examples |\n|---|---|---|\n${rows.join("")}`,
    ENDING,
  ].join("\n");
}

function rowOf(mutator: Mutator): string {
  const shown = (examples[mutator.name] ?? [""]).map((before) => {
    const edits = findCandidates({ file: "example.tsx", text: before, encoding: "utf8" }, [mutator]);
    if (edits.length === 0)
      throw new Error(`${mutator.name} needs an example that it mutates, in examples.ts.`);
    const afters = edits.map(({ start, end, text }) =>
      cell(before.slice(0, start) + text + before.slice(end)),
    );
    return `${cell(before)} becomes ${afters.join(" or ")}`;
  });
  return `| \`${mutator.name}\`${mutator.optIn ? " (opt-in)" : ""} | ${mutator.description} | ${shown.join("<br>")} |\n`;
}

function cell(code: string): string {
  const text = code.replaceAll("|", "\\|");
  return text.includes("`") ? `\`\`\` ${text} \`\`\`` : `\`${text}\``;
}
