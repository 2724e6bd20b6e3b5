// Makes a small project from seeds. Each seed gives two modules, and several share a project to share its start-up.
import { basename } from "node:path";
import { extras, laterRoutes, type Part, routes, useOnLoad, uses } from "./ingredients.ts";
import { randomFrom } from "./random.ts";
import { storesFor } from "./stores.ts";
import { timingPart } from "./timing.ts";

export const seedsPerProject = 10;

interface Setup {
  name: string;
  script: string;
  esm: boolean;
  extension: "js" | "ts";
  /** What a test file needs for `describe`, `it` and `before`. */
  head: string;
  manifest?: object;
  /** Jest has `import()` only with a flag for Node. */
  lacksImport?: boolean;
}

const nodeTest = {
  script: "node --test --test-concurrency=1 test/a.test.js test/b.test.js",
  extension: "js",
} as const;
const mocha = { script: "mocha", extension: "js", head: "" } as const;
const cheap: Setup[] = [
  {
    ...nodeTest,
    name: "node:test, ES modules",
    esm: true,
    head: `import { before, describe, it } from "node:test";`,
  },
  { ...mocha, name: "Mocha, CommonJS", esm: false },
  {
    ...nodeTest,
    name: "node:test, CommonJS",
    esm: false,
    head: `const { before, describe, it } = require("node:test");`,
  },
  { ...mocha, name: "Mocha, ES modules", esm: true },
];
const vitest: Setup = {
  name: "Vitest",
  script: "vitest run --no-file-parallelism --no-cache",
  esm: true,
  extension: "ts",
  head: `import { beforeAll as before, describe, it } from "vitest";`,
};
const jest: Setup = {
  name: "Jest",
  script: "jest --runInBand --no-cache",
  esm: false,
  extension: "js",
  head: "const before = beforeAll;",
  manifest: { jest: { transform: {} } },
  lacksImport: true,
};

/** Test files run one at a time, so that a file which one leaves has the same effect in every plain run. */
const setups = [...cheap, vitest, ...cheap, jest];

const importOf = ({ esm }: Setup, name: string, from: string): string =>
  esm ? `import ${name} from "${from}";` : `const ${name} = require("${from}");`;

function moduleText(setup: Setup, imports: Record<string, string>, parts: Part[], declares = ""): string {
  const names = parts.flatMap(({ exports }) => exports).join(", ");
  return [
    ...Object.entries(imports).map(([name, from]) => importOf(setup, name, from)),
    declares,
    ...parts.map(({ code }) =>
      setup.lacksImport ? code.replaceAll("await import(", "await require(") : code,
    ),
    setup.esm ? `export { ${names} };\n` : `module.exports = { ${names} };\n`,
  ].join("\n");
}

function dependencyFiles(name: string, api: string, esm: boolean): Record<string, string> {
  const manifest = { name, version: "1.0.0", main: "index.js", type: esm ? "module" : "commonjs" };
  return {
    [`node_modules/${name}/package.json`]: JSON.stringify(manifest),
    [`node_modules/${name}/index.js`]: `const api = ${api};\n${esm ? "export default" : "module.exports ="} api;\n`,
  };
}

/** Each seed has a module that keeps state, and one that waits. */
export const sourceOf = (seed: number, kind: "m" | "wait"): string => `src/${kind}${seed}.`;

interface Module {
  files: Record<string, string>;
  /** What it adds to each of the two test files. */
  tests: string[];
}

function testsOf(setup: Setup, source: string, orders: string[][]): string[] {
  const name = basename(source, `.${setup.extension}`);
  return [0, 1].map((file) => {
    const suites = orders.map(
      (tests, part) => `describe("${name}.${part}", () => { const m = ${name}; ${tests[file]} });`,
    );
    return [importOf(setup, setup.esm ? `* as ${name}` : name, `../${source}`), ...suites].join("\n");
  });
}

function stateModule(setup: Setup, seed: number): Module {
  const { pick, shuffled } = randomFrom(`module ${seed}`);
  const store = pick(storesFor(seed, seed % seedsPerProject));
  const use = pick([useOnLoad, ...uses]);
  const parts = [use(store, pick(use === useOnLoad ? routes : [...routes, ...laterRoutes])), pick(extras)];
  const imports = { ...store.imports, ...(store.dependency && { dep: `dep-${seed}` }) };
  const orders = parts.map(({ tests }) => shuffled(tests));
  const source = sourceOf(seed, "m") + setup.extension;
  return {
    files: {
      [source]: moduleText(setup, imports, parts, store.declares),
      ...(store.dependency &&
        dependencyFiles(`dep-${seed}`, store.dependency, setup.esm && pick([true, false]))),
    },
    tests: testsOf(setup, source, orders),
  };
}

/** It has no factor in common with the number of set-ups, so each of them gets its turn. */
const seedsPerThread = 71;

function waitingModule(setup: Setup, seed: number): Module {
  const random = randomFrom(`waiting ${seed}`);
  const part = timingPart(random, (seed + 1) % seedsPerThread === 0);
  const source = sourceOf(seed, "wait") + setup.extension;
  return {
    files: { [source]: moduleText(setup, part.imports ?? {}, [part]) },
    tests: testsOf(setup, source, [random.shuffled(part.tests)]),
  };
}

export interface Program {
  setup: string;
  seeds: number[];
  files: Record<string, string>;
}

export function generateProgram(index: number): Program {
  const setup = setups[index % setups.length]!;
  const seeds = Array.from({ length: seedsPerProject }, (_, offset) => index * seedsPerProject + offset);
  const modules = seeds.flatMap((seed) => [stateModule(setup, seed), waitingModule(setup, seed)]);
  const manifest = {
    type: setup.esm ? "module" : "commonjs",
    scripts: { test: setup.script },
    ...setup.manifest,
  };
  const files: Program["files"] = Object.assign(
    { "package.json": JSON.stringify(manifest) },
    ...modules.map((each) => each.files),
  );
  for (const [at, name] of ["a", "b"].entries()) {
    const lines = [
      setup.head,
      importOf(setup, "assert", "node:assert"),
      ...modules.map(({ tests }) => tests[at]),
    ];
    files[`test/${name}.test.${setup.extension}`] = `${lines.join("\n")}\n`;
  }
  return { setup: setup.name, seeds, files };
}
