// After any series of edits, watch mode's verdicts equal those of a run without the cache.
// WATCH_EDITS=40 makes the series longer and tries every set-up. WATCH_SEED picks other edits.
import { mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mutest, tempProject } from "../support/project.ts";
import { runners } from "../support/runners.ts";
import { saving, startWatching, verdictsIn } from "../support/watching.ts";

const isLong = process.env.WATCH_EDITS !== undefined;
const [length, seed] = [Number(process.env.WATCH_EDITS ?? 6), Number(process.env.WATCH_SEED ?? 1)];

const start = {
  limit: 18,
  atLimit: false,
  belowLimit: true,
  isStrict: true,
  sample: 100,
  hasTax: false,
  inHook: false,
};

/** Each changes one or two files, and the tests pass in every state. */
const edits = {
  limit: ({ limit }) => ({ limit: limit + 1 }),
  atLimit: ({ atLimit }) => ({ atLimit: !atLimit }),
  belowLimit: ({ belowLimit }) => ({ belowLimit: !belowLimit }),
  helper: ({ isStrict }) => ({ isStrict: !isStrict }),
  data: ({ sample }) => ({ sample: sample === 100 ? 50 : 100 }),
  files: ({ hasTax }) => ({ hasTax: !hasTax }),
  setUp: ({ inHook }) => ({ inHook: !inHook }),
};

const head = `import { it } from "./kit.ts";\nimport { same } from "./same.ts";\n`;

function filesOf({ limit, atLimit, belowLimit, isStrict, sample, hasTax, inHook }) {
  return {
    "src/limit.ts": `export const limit = ${limit};\n`,
    "src/age.ts": `import { limit } from "./limit.ts";\nexport const isAdult = (age: number): boolean => age >= limit;\n`,
    "src/ship.ts": `export const cost = (total: number): number => (total >= 50 ? 0 : 5);\n`,
    "test/setup.ts": `(globalThis as any).sample = ${inHook ? 49 : 99};\nexport {};\n`,
    "test/sample.txt": String(sample),
    "test/same.ts": `export function same(a: unknown, b: unknown) {
  if (${isStrict ? "a !== b" : "typeof a !== typeof b"}) throw new Error(\`\${a} is not \${b}\`);
}\n`,
    "test/age.test.ts": `${head}import { isAdult } from "../src/age.ts";
it("old", () => same(isAdult(90), true));
${atLimit ? `it("at the limit", () => same(isAdult(${limit}), true));` : ""}
${belowLimit ? `it("young", () => same(isAdult(17), false));` : ""}\n`,
    "test/ship.test.ts": `${head}import { readFileSync } from "node:fs";
import { cost } from "../src/ship.ts";
it("free", () => same(cost(Number(readFileSync("test/sample.txt", "utf8"))), 0));
it("any", () => same(cost((globalThis as any).sample), (globalThis as any).sample < 50 ? 5 : 0));\n`,
    ...(hasTax && {
      "src/tax/rate.ts": `export const tax = (net: number): number => net * 2;\n`,
      "test/tax.test.ts": `${head}import { tax } from "../src/tax/rate.ts";
import { cost } from "../src/ship.ts";
it("tax", () => same(tax(3) + cost(50), 6));\n`,
    }),
  };
}

const tsconfig = {
  compilerOptions: { strict: true, noEmit: true, allowImportingTsExtensions: true, module: "preserve" },
};
const under = (dir, files) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [`${dir}/${file}`, text]));
const tsJest = {
  scripts: { test: "jest" },
  jest: { preset: "ts-jest", setupFilesAfterEnv: ["<rootDir>/test/setup.ts"] },
};

const setUps = {
  vitest: { files: { ...runners.vitest, "tsconfig.json": JSON.stringify(tsconfig) } },
  ...(isLong && {
    jest: { files: runners.jest },
    "ts-jest": {
      files: {
        ...runners.jest,
        "package.json": JSON.stringify(tsJest),
        "tsconfig.json": JSON.stringify({
          compilerOptions: { strict: true, module: "commonjs", types: ["node"], skipLibCheck: true },
        }),
      },
      rewrite: (text) => text.replaceAll('.ts";', '";'),
    },
    mocha: { files: runners.mocha },
    node: { files: runners.node },
    swap: { files: runners.node, args: ["--engine", "swap", "--no-cache"] },
    workspace: {
      dir: "packages/shop",
      files: {
        "package.json": JSON.stringify({ name: "root", workspaces: ["packages/*"] }),
        ...under("packages/shop", runners.vitest),
        ...under("packages/other", { ...runners.vitest, ...filesOf(start) }),
        "packages/other/package.json": JSON.stringify({
          name: "other",
          type: "module",
          scripts: { test: "vitest run" },
        }),
      },
    },
  }),
};

const step = fc.record({
  edit: fc.constantFrom(...Object.keys(edits)),
  how: fc.constantFrom(...Object.keys(saving)),
  /** Whether the next edit comes while this one's round is running. */
  isHasty: fc.boolean(),
});

test.each(Object.entries(setUps))("%s", { timeout: 240_000 + length * 60_000 }, async (_, setUp) => {
  const { files, dir = ".", args = [], rewrite = String } = setUp;
  const textsOf = (state) =>
    Object.fromEntries(
      Object.entries(under(dir, filesOf(state))).map(([file, text]) => [file, rewrite(text)]),
    );
  let state = start;
  const root = tempProject({ ...files, ...textsOf(state) });
  const watching = startWatching(root, ["-j2", ...args]);
  await watching.round();
  expect(Object.values(watching.verdicts())).toEqual(expect.arrayContaining(["Killed", "Survived"]));

  const steps = fc.sample(step, { seed, numRuns: length });
  for (const [index, { edit, how, isHasty }] of steps.entries()) {
    const before = textsOf(state);
    state = { ...state, ...edits[edit](state) };
    const after = textsOf(state);
    for (const file of Object.keys(before)) if (!(file in after)) rmSync(join(root, file));
    for (const [file, text] of Object.entries(after).filter(([file, text]) => text !== before[file])) {
      mkdirSync(dirname(join(root, file)), { recursive: true });
      saving[how](join(root, file), text);
    }
    const isLast = index === length - 1;
    const mayGoOn = isHasty && !isLast;
    // Each round starts with a heading, and only one that is finished has a score after that.
    const { stdout } = await watching.until(mayGoOn ? /^── /m : /^── [^]*^Waiting for a save.*\n(?![^])/m);
    if (mayGoOn) continue;
    expect(stdout).toMatch(/^Score .*\n(.*\n)?Waiting for a save.*\n(?![^])/m);
    if (!isLast && !isLong) continue;
    const report = join(dirname(root), "plain.json");
    await mutest(root, ["-j2", "--no-cache", "--json", report]);
    expect(watching.verdicts(), JSON.stringify(steps.slice(0, index + 1))).toEqual(verdictsIn(report));
  }
});
