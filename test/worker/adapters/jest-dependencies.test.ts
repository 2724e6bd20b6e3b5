import { expect, test } from "vitest";
import { rememberResolutions } from "../../../src/worker/adapters/jest/dependencies.ts";

const dependency = "/app/node_modules/uuid/index.js";

function countingResolver() {
  const asked = [];
  const lookUp = (from, name, { conditions = [] } = {}) => {
    asked.push(name);
    if (name === "missing") throw new Error("Cannot find module");
    return [from, name, ...conditions].join(" ");
  };
  const resolver = { resolveModule: lookUp, getMockModule: lookUp };
  rememberResolutions(resolver);
  return { resolver, asked };
}

test("an import of a dependency is resolved once for each set of conditions", () => {
  const { resolver, asked } = countingResolver();
  for (const condition of ["node", "browser", "node", "browser"]) {
    const found = resolver.resolveModule(dependency, "#random", { conditions: [condition] });
    expect(found).toBe(`${dependency} #random ${condition}`);
  }
  expect(asked).toHaveLength(2);
});

test("the project's own imports, and those that fail, are resolved each time", () => {
  const { resolver, asked } = countingResolver();
  for (let run = 0; run < 2; run++) {
    resolver.resolveModule("/app/src/id.ts", "./random");
    expect(() => resolver.resolveModule(dependency, "missing")).toThrow("Cannot find module");
  }
  expect(asked).toEqual(["./random", "missing", "./random", "missing"]);
});
