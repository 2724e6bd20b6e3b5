import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeEach, expect, test } from "vitest";
import { htmlReport } from "../../src/report/files/html.ts";
import { tempProject } from "../support/project.ts";
import { resultOf, sampleResult, textOf, TRICKY, trickyResult } from "./support.ts";

const executablePath =
  process.env.CHROME_BIN ||
  ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => process.env.PATH.split(delimiter).map((dir) => join(dir, name)))
    .find((path) => existsSync(path));
const args = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

let browser;
beforeEach(async ({ skip }) => {
  const missing = "No Chromium: put one on PATH, or name it in CHROME_BIN.";
  if (!executablePath && process.env.CI) throw new Error(missing);
  skip(!executablePath, missing);
  browser ??= await chromium.launch({ executablePath, args });
});
afterAll(() => browser?.close());

/** `surprises` gathers every request, script error and dialog. */
async function open(result) {
  const url = pathToFileURL(join(tempProject({ "r.html": textOf(htmlReport(result)) }), "r.html")).href;
  const page = await browser.newPage({ offline: true });
  const surprises = [];
  page.on("request", (request) => request.url().startsWith(url) || surprises.push(request.url()));
  page.on("pageerror", (error) => surprises.push(error.message));
  page.on("console", (message) => message.type() === "error" && surprises.push(message.text()));
  page.on("dialog", (dialog) => surprises.push(dialog.message()));
  await page.goto(url);
  return { page, surprises };
}

async function selectMutant(page, { checksum }) {
  await page.locator(`svg[data-mutant-id="${checksum}"]`).click();
  await page.getByText("More").click();
  return page.locator("mte-drawer-mutant");
}

test("offline, it shows the score and the tests that reach and kill a mutant", async () => {
  const result = sampleResult("/");
  const { page, surprises } = await open(result);
  expect(await page.getByRole("row", { name: "All files" }).innerText()).toContain("50.00");
  expect(await page.locator("aside").first().innerText()).toMatch(/clock.test.ts > ticks[^]*src\/broken.ts/);
  expect(await page.locator("#findings li").first().innerText()).toMatch(
    /^src\/age.ts:3:14 1 survived\nNo test checks the boundary/,
  );
  await page.getByRole("link", { name: "src/age.ts:3:14" }).click();
  await page.getByText("Killed (1)").click();
  const drawer = await selectMutant(page, result.mutants[2]);
  await drawer.getByText("Killed by: group > adult").waitFor();
  await drawer.getByText("group > old").waitFor();
  expect(surprises).toEqual([]);
});

test("users' text stays text", async () => {
  const result = trickyResult("/");
  const { page, surprises } = await open(result);
  expect(await page.locator("aside").first().innerText()).toContain(TRICKY);
  await page.locator("#findings a").first().click();
  await page.locator("mte-file").waitFor();
  await page.reload();
  expect(await page.locator("mte-file code").innerText()).toContain(TRICKY);
  const drawer = await selectMutant(page, result.mutants[1]);
  await drawer.getByText(TRICKY).waitFor();
  expect(await page.locator("img[src=x]").count()).toBe(0);
  expect(surprises).toEqual([]);
});

test("a run without mutants still gives a page", async () => {
  const { page, surprises } = await open(resultOf("/", [], []));
  await page.getByRole("row", { name: "All files" }).waitFor();
  expect(surprises).toEqual([]);
});
