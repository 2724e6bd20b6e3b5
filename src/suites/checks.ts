import { isOn } from "../runners/command-line/flags.ts";
import { programOf, textsOf, type Word } from "../runners/command-line/words.ts";
import type { Place } from "./place.ts";
import { onlyChecksTypes } from "./tsconfig.ts";

const checkPrograms = new Set(
  `eslint eslint_d oxlint tslint jshint xo standard ts-standard semistandard stylelint biome rome prettier oxfmt dprint
  markdownlint markdownlint-cli2 cspell editorconfig-checker sort-package-json lockfile-lint commitlint lint-staged
  knip depcheck depcruise madge publint attw size-limit bundlesize license-checker installed-check
  eclint tsd tsd-check tstyche dtslint type-coverage svelte-check flow codecov coveralls`.split(/\s+/),
);

const checkCommands = [
  /^(next|ng|gts|deno|vp|vue-cli-service) (lint|check|fmt)( |$)/,
  /^(astro check|vitest typecheck|(nuxt|nuxi) typecheck)( |$)/,
  /^(c8|nyc) (report|check-coverage|merge)( |$)/,
  /^(rimraf|del-cli|(shx )?rm|mkdirp|(shx )?mkdir)( -\w+)*( (\.\/)?(coverage|\.nyc_output)\/?)+$/,
  // A sandbox has the dependencies that the project has installed.
  /^((npm|pnpm|yarn|bun) (ci|i|install|audit)|yarn)( (--(prefix|dir|cwd)|-C) \S+| --?\S+)*$/,
];

const fanOutCommands = [
  /^(turbo|lerna|nx|moon|rush|lage|wsrun|ultra) /,
  /^npm (?:(?!-- )\S+ )*(--workspaces?|-ws?)([ =]|$)/,
  /^(pnpm|bun) (?:(?!-- )\S+ )*(-r|--recursive|recursive|--filter|-F)([ =]|$)/,
  /^yarn workspaces? /,
];

/** Whether a command judges something other than what the code does, or has no bearing on the tests. */
export function isCheck(words: Word[], place: Place): boolean {
  const program = programOf(words[0]);
  const args = words.slice(1);
  if (/^(tsc|tsgo|vue-tsc)$/.test(program)) return onlyChecksTypes(args, place.path);
  if (program === "vitest" && isOn(args, /^--typecheck\.only$/)) return true;
  if (checkPrograms.has(program) || checkCommands.some((pattern) => pattern.test(lineOf(words)))) return true;
  return (
    runsInMembers(words, /^(lint|typecheck|type-check|check-types)(:|$)/) &&
    !runsInMembers(words, /test|build/)
  );
}

/** Whether a workspace root's command only passes the work on to the test scripts of its members. */
export function isFanOut(words: Word[], place: Place): boolean {
  return place.dir === "." && place.project.packages.length > 1 && runsInMembers(words, /^(t|test|test:.*)$/);
}

function runsInMembers(words: Word[], script: RegExp): boolean {
  return (
    fanOutCommands.some((pattern) => pattern.test(lineOf(words))) &&
    words.some((word) => word.text.split(/[=,]/).some((part) => script.test(part)))
  );
}

function lineOf(words: Word[]): string {
  return [programOf(words[0]), ...textsOf(words.slice(1))].join(" ");
}
