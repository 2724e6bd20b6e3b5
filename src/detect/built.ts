import { dirname, join, resolve, sep } from "node:path";
import type { Package } from "../model/project.ts";
import { resolvesToSource } from "./aliases.ts";
import { modulesOf, programsOf } from "./entries.ts";
import type { Place } from "./place.ts";
import { importsOf, testFilesOf } from "./test-files.ts";
import type { Tests } from "./tests.ts";

interface Workspace {
  place(dir: string): Place;
  dependantsOf(target: Package): Package[];
}

/** The packages whose build scripts must run, in order, for a mutant in `mutated` to be what these tests run. */
export function buildsFor(tests: Tests, mutated: Package, { place, dependantsOf }: Workspace): Place[] {
  const { dir: from } = tests.place;
  // With TypeScript's project references, one script at the root often builds every member.
  const builderOf = ({ dir }: Package): Place | undefined => [place(dir), place(".")].find(buildScriptOf);
  const affected = [mutated, ...dependantsOf(mutated)].filter(builderOf);
  const used = affected.filter((target) => {
    const imported =
      target.dir !== from && dependantsOf(target).some(({ dir }) => from === "." || dir === from);
    return usesBuild(tests, place(target.dir), imported);
  });
  // A build may take in the output of the packages that it depends on.
  const feedsAnother = (target: Package): boolean =>
    dependantsOf(target).some((other) => used.includes(other)) &&
    modulesOf(place(target.dir)).some((entry) => entry.output);
  const builders = affected
    .filter((target) => used.includes(target) || feedsAnother(target))
    .flatMap((target) => builderOf(target) ?? []);
  return [...new Set(builders)].filter(({ dir }) => dir !== from || !buildsItself(tests));
}

export function buildScriptOf(place: Place): string | undefined {
  return ["build", "compile"].find((name) => place.manifest.scripts.has(name));
}

/** Whether the test script has the package's build in it already. */
function buildsItself({ place, steps }: Tests): boolean {
  const script = buildScriptOf(place) ?? "";
  return steps.some(
    ({ env, text }) =>
      env.npm_lifecycle_event === script || text === place.manifest.scripts.get(script)?.trim(),
  );
}

/**
 * Whether tests get a package's code from what its build writes, where a mutant shows only after another build.
 * `imported` says that code other than the test files themselves may import the package by its name.
 */
function usesBuild(tests: Tests, target: Place, imported: boolean): boolean {
  const entries = modulesOf(target).filter((entry) => entry.output);
  const byName = entries.length > 0 && !resolvesToSource(tests, target);
  if (byName && imported) return true;

  const outputs = ["dist", ...[...entries, ...programsOf(target)].flatMap((entry) => entry.output ?? [])];
  const inOutput = (path: string): boolean =>
    outputs.some((output) => `${path}${sep}`.startsWith(`${join(target.path, output)}${sep}`));
  const args = tests.steps.flatMap((step) => (step.kind === "runner" ? step.call.args : []));
  const operands = args.filter((_, index) => !/ignore|exclude/i.test(args[index - 1]?.text ?? ""));
  if (operands.some((word) => inOutput(resolve(tests.place.path, word.text)))) return true;

  const { name } = target.manifest;
  return testFilesOf(tests.place).some(({ file, text }) => {
    const folder = dirname(join(tests.place.path, file));
    if (inOutput(folder)) return false;
    const importsPackage = (module: string): boolean =>
      module.startsWith(".")
        ? entries.length > 0 && resolve(folder, module) === target.path
        : byName && `${module}/`.startsWith(`${name}/`) && !module.endsWith("/package.json");
    // Any relative path counts, since a test may start the output as a program.
    const paths = Array.from(text.matchAll(/["'`](\.\.?\/[^"'`\n]*)["'`]/g), (match) => match[1] ?? "");
    return importsOf(text).some(importsPackage) || paths.some((path) => inOutput(resolve(folder, path)));
  });
}
