// Cuts a script into its test runs. What comes before a run prepares it, and what follows the last is no test.
import type { Place } from "./place.ts";
import type { Step } from "./step.ts";

export interface TestRun {
  before: Step[];
  /** What follows the script's last run. */
  after: Step[];
  /** One start of a runner, or the commands that run tests in a way that only watching them can tell. */
  steps: [Step, ...Step[]];
}

/** Compilers, bundlers and file tools. They run no test, and leave nothing running. */
const buildTools =
  /^(tsc|tsgo|vue-tsc|tsup|tsdown|tshy|unbuild|pkgroll|bunchee|microbundle|rollup|rolldown|esbuild|webpack|swc|babel|vp pack|(vite|vp|next|nest|ng|nuxt|nuxi|astro|parcel|bun) build|svelte-kit sync|(nuxt|nuxi) prepare|prisma generate|shx|rm|rimraf|del|del-cli|mkdir|mkdirp|cp|cpy|copyfiles|mv|chmod|touch)( |$)/;

const testScript = /(^|:)(tests?|e2e|spec)(:|$)/;
const otherScript =
  /(^|[:-])(types?|typecheck|lint|format|size|build|setup|prepare|clean|teardown|report)($|[:-])/;
const testProgram =
  /(^|[ /])(tests?|spec|e2e|__tests__)\/|[ /._-](tests?|spec|e2e)\.\w+( |$)|\b(vitest|jest|mocha)\b|--test\b/;
const helperProgram = /\b(set-?up|teardown|prepare|generate|gen|build|clean(up)?|seed|fixtures?)\b/;

export function isBuildTool({ kind, text }: Step): boolean {
  return kind === "other" && buildTools.test(text.replace(/^yarn exec /, ""));
}

/** Whether a step is from the pre- or post-script of another script. One named `postgres` is not. */
export function isHook({ env }: Step, { manifest }: Place): boolean {
  const [, hooked] = /^(?:pre|post)(.+)/.exec(env.npm_lifecycle_event ?? "") ?? [];
  return hooked !== undefined && manifest.scripts.has(hooked);
}

/** Beside a known runner, another command counts as tests when its script or its file is named as tests are. */
export function isNamedAsTests({ env, text }: Step): boolean {
  const script = env.npm_lifecycle_event ?? "test";
  if (otherScript.test(script) || helperProgram.test(text)) return false;
  return (script !== "test" && testScript.test(script)) || testProgram.test(text);
}

/** By its program, or by the name of the script that it comes from. */
export function onlyBuilds(step: Step): boolean {
  return (
    isBuildTool(step) ||
    (step.kind !== "runner" &&
      /^(pre|post)?(build|compile|bundle|clean)($|[:-])/.test(step.env.npm_lifecycle_event ?? ""))
  );
}

export function testRunsOf(steps: Step[], place: Place): TestRun[] {
  const mayRunTests = (step: Step): boolean => !onlyBuilds(step) && !isHook(step, place);
  if (!steps.some((step) => step.kind === "runner")) {
    const [start, last] = [Math.max(0, steps.findIndex(mayRunTests)), steps.findLastIndex(mayRunTests)];
    const [first, ...rest] = steps.slice(start, last < 0 ? undefined : last + 1);
    return first
      ? [
          {
            before: steps.slice(0, start),
            after: last < 0 ? [] : steps.slice(last + 1),
            steps: [first, ...rest],
          },
        ]
      : [];
  }
  const isRun = (step: Step): boolean =>
    step.kind === "runner" || (mayRunTests(step) && isNamedAsTests(step));
  return steps.flatMap((step, index) =>
    isRun(step)
      ? {
          before: steps.slice(0, index).filter((each) => !isRun(each)),
          after: steps.slice(steps.findLastIndex(isRun) + 1),
          steps: [step],
        }
      : [],
  );
}
