const source = (n: number): string => `import { clamp } from "./clamp.js";

export interface Item { name: string; price: number; count: number }

export function total(items: Item[]): number {
  let sum = 0;
  for (const item of items) {
    if (item.count <= 0) continue;
    sum += item.price * item.count;
  }
  return sum > ${100 + n} ? sum - 10 : sum;
}

export function label(item: Item): string {
  const name = item.name.trim().toUpperCase();
  if (name === "" || item.count === 0) return "none";
  return \`\${name} x\${clamp(item.count, ${5 + n})}\`;
}
`;

const test = (n: number): string => `import { expect, test } from "vitest";
import { label, total } from "./module${n}.js";

const item = (name: string, price: number, count: number) => ({ name, price, count });

test("adds up", () => expect(total([item("a", 2, 3), item("b", 5, -1)])).toBe(6));
test("gives a discount", () => expect(total([item("a", ${101 + n}, 1)])).toBe(${91 + n}));
test("labels", () => expect(label(item(" a ", 1, 10000))).toBe("A x${5 + n}"));
test("has no label", () => expect(label(item("", 1, 1))).toBe("none"));
`;

/** A Vitest project of like modules, each with a test file, and one helper that they all import. */
export function generatedFiles(modules: number): Record<string, string> {
  const compilerOptions = { strict: true, module: "nodenext", skipLibCheck: true, noEmit: true };
  const files: Record<string, string> = {
    "package.json": JSON.stringify({ name: "generated", type: "module", scripts: { test: "vitest run" } }),
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
    "vitest.config.mjs": "export default {};\n",
    "src/clamp.ts": "export const clamp = (value: number, max: number): number => Math.min(value, max);\n",
  };
  for (let n = 0; n < modules; n++) {
    files[`src/module${n}.ts`] = source(n);
    files[`src/module${n}.test.ts`] = test(n);
  }
  return files;
}
