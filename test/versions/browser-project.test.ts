import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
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

test("beside a browser project the Node project runs warm, and only what it leaves undetected meets the browser", async () => {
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
      document.title = text; // Killed: only the browser reaches it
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
  expect(Object.keys(expected)).toHaveLength(5);
  expect(actual).toEqual(expected);
  expect(stderr).toContain("Runner vitest, engine warm");
  expect(stderr).not.toContain("engine swap");
  expect(stderr).toMatch(/project "client.*runs its tests in a browser/);
  expect(stderr).toContain("3 mutants cannot be decided warm");
  expect(stderr).toMatch(/Only these tests are left for 3 mutants: .* fill.browser.ts$/m);
});
