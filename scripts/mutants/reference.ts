import { builtinMutators } from "../../mutators/index.ts";
import type { Mutator } from "../../src/model/mutator.ts";
import { findCandidates } from "../../src/mutants/candidates.ts";
import { examples, markup } from "./examples.ts";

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

const ENDING = `## Templates

\`\`\`vue
<li v-for="item in items" @click="pick(item)">   <!-- item in [], and @click="() => {}" -->
  <b v-if="item.stock < 3">Low</b>               <!-- true, false, <= 3 and >= 3 -->
</li>
\`\`\`

mutest reads a template with the compiler that the project has installed, and warns if it cannot.
\`--disable 'template/*'\` keeps all mutators out of templates.

| | Vue 3 | Svelte | Angular |
|---|---|---|---|
| Conditions | \`v-if\`, \`v-else-if\`, \`v-show\`, \`:disabled\` | \`{#if}\`, \`{:else if}\`, \`disabled={…}\` | \`@if\`, \`@else if\`, \`*ngIf\`, \`[disabled]\` |
| Loops | \`v-for\` | \`{#each}\` | \`@for\`, \`*ngFor\` |
| Handlers | \`@click\` | \`onclick\`, \`on:click\` | \`(click)\` |
| Inside these, other bindings and interpolations | every mutator | every mutator | comparisons, \`!\`, \`&&\`, \`\\|\\|\` and ternaries |

- HTML's other boolean attributes count as conditions too. Bindings of classes and styles fall under [the \`styling\` filter](filters.md).
- A [disable comment](survivors.md#disable-comments) can be an HTML comment. \`<!-- mutest-disable-next-line -->\` covers all the
  lines of the opening tag below it, and \`<!-- mutest-disable -->\` at the top of a file covers the whole file.
- A template's mutant meets every test that loads its file. So it survives, and is not "no coverage", in a branch that no test renders.
- Two-way bindings, keys, and templates in another language, such as Pug, get no mutants. \`mutest suggest\` passes over templates.
- An \`.html\` file is a source when an Angular component names it in \`templateUrl\`. Each of its mutants is built again, and
  meets every test. Inline \`template\` strings are mutated too, unless they hold a \`\${…}\`.
- Angular's build checks a template's types, so its mutants keep them. An emptied list is \`$any([])\`. A condition that has an
  alias, or that may narrow a type which its block uses, is only forced false, and one whose \`@else\` uses that type is left alone. So is
  an expression that has an HTML entity in it, or no quotes around it.

## What gets no mutants

- Types, overloads, \`declare\` and \`const enum\`. The code inside \`as\`, \`satisfies\` and \`!\` does get them.
- Directives such as \`"use client"\`, property names in quotes, and calls of \`super\`.
- Module paths, in imports, \`require\`, \`import.meta.glob\`, \`vi.mock\` and \`jest.mock\`.
- The styles of components, the fixed text and attributes of [templates](#templates), and Vue's compiler macros, such as \`defineProps\`.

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
  const frame = markup[mutator.name];
  const written = (code: string): string =>
    cell(frame?.replace("#", code.slice(code.indexOf("(") + 1, -1)) ?? code);
  const shown = (examples[mutator.name] ?? [""]).map((before) => {
    const edits = findCandidates({ file: "example.tsx", text: before, encoding: "utf8" }, [mutator]);
    if (edits.length === 0)
      throw new Error(`${mutator.name} needs an example that it mutates, in examples.ts.`);
    const afters = edits.map(({ start, end, text }) =>
      written(before.slice(0, start) + text + before.slice(end)),
    );
    return `${written(before)} becomes ${afters.join(" or ")}`;
  });
  return `| \`${mutator.name}\`${mutator.optIn ? " (opt-in)" : ""} | ${mutator.description} | ${shown.join("<br>")} |\n`;
}

function cell(code: string): string {
  const text = code.replaceAll("|", "\\|");
  return text.includes("`") ? `\`\`\` ${text} \`\`\`` : `\`${text}\``;
}
