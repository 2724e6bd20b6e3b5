import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { broadTest } from "../support/breadth.ts";
import { tempProject } from "../support/project.ts";
import { annotatedVerdicts, runners } from "../support/runners.ts";
import { versionFolder, withPackagesOf } from "../support/versions.ts";

const chromium =
  process.env.CHROME_BIN ??
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);

const config = `import { playwright } from "@vitest/browser-playwright";
const provider = playwright({ launchOptions: { executablePath: ${JSON.stringify(chromium)} } });
const browser = { enabled: true, provider, screenshotFailures: false, instances: [{ browser: "chromium", headless: true }] };
export default { test: { projects: [
  { test: { name: "server", include: ["*.test.ts"] } },
  { test: { name: "client", include: ["*.browser.ts"], browser } },
] } };`;

test("a browser project runs warm beside a Node project, and each run starts with nothing stored", async () => {
  const dir = tempProject({
    "package.json": runners.vitest["package.json"],
    "vitest.config.ts": config,
    "src/fill.ts": `export function fill(list: number[]): number[] {
      list.push(1); // Killed
      list.push(2); // Killed
      list.reverse(); // Killed: only in the browser
      return list;
    }
    export function never(list: number[]): void {
      list.push(3); // NoCoverage
    }
    export function show(text: string): void {
      document.title = localStorage.title ? "again" : text; // Killed: only the browser reaches it
      localStorage.title = text; // Survived
    }`,
    "fill.test.ts": `import { expect, test } from "vitest"; import { fill } from "./src/fill.ts";
      test("fills", () => expect(fill([])).toHaveLength(2));`,
    "fill.browser.ts": `import { expect, test } from "vitest"; import { fill, show } from "./src/fill.ts";
      test("shows", () => {
        show(fill([]).join());
        expect(document.title).toBe("2,1");
      });`,
  });
  withPackagesOf(versionFolder("vitest-browser"), dir);
  const { stderr, actual, expected } = await annotatedVerdicts(dir, ["src", "-j", "1", "--verbose"]);
  expect(Object.keys(expected)).toHaveLength(6);
  expect(actual).toEqual(expected);
  expect(stderr).toContain("Runner vitest, engine warm");
});

broadTest("code in a web worker, where no probe is heard, meets real edits", async () => {
  const dir = tempProject({
    "package.json": runners.vitest["package.json"],
    "vitest.config.ts": config,
    "src/worker.ts": `const list: number[] = [];
      list.push(1); // Killed
      list.sort(); // Survived
      export const sent = postMessage(list);`,
    "worker.browser.ts": `import { expect, test } from "vitest";
      test("answers", async () => {
        const worker = new Worker(new URL("./src/worker.ts", import.meta.url), { type: "module" });
        const event = await new Promise((done) => (worker.onmessage = worker.onerror = done));
        expect(event.data).toEqual([1]);
      });`,
  });
  withPackagesOf(versionFolder("vitest-browser"), dir);
  const { actual, expected } = await annotatedVerdicts(dir, ["src", "-j", "1"]);
  expect(actual).toEqual(expected);
});

broadTest("a source that Vite bundles like a dependency is bundled again for each mutant", async () => {
  const dir = tempProject({
    "package.json": JSON.stringify({
      ...JSON.parse(runners.vitest["package.json"]),
      exports: "./src/fill.js",
    }),
    "vitest.config.ts": config.replace(
      '{ test: { name: "client"',
      '{ optimizeDeps: { include: ["fixture"] }, test: { name: "client"',
    ),
    "src/fill.js": `export function fill(list) {
      list.push(1); // Killed
      list.sort(); // Survived
      return list;
    }`,
    "fill.browser.ts": `import { expect, test } from "vitest"; import { fill } from "fixture";
      test("fills", () => expect(fill([])).toEqual([1]));`,
  });
  withPackagesOf(versionFolder("vitest-browser"), dir);
  const { actual, expected, stderr } = await annotatedVerdicts(dir, ["src", "-j", "1"]);
  expect(actual).toEqual(expected);
  expect(stderr).toContain("Vite bundles src/fill.js ahead of the tests");
});
