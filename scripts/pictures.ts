// Makes the README's pictures from a run on fixtures/demo.
// It needs a build, an emoji font, and `chromium` on the PATH or in CHROME_BIN.
import { existsSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { execaSync } from "execa";
import { chromium, type Page } from "playwright-core";
import { copyFixture } from "./fixtures.ts";

const inRepo = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** By the number of the terminal's escape code. Any other code ends a style. */
const styles: Record<string, string> = {
  1: "font-weight: bold; color: #fff",
  2: "opacity: 0.65",
  31: "color: #ff7b72",
  32: "color: #7ee787",
  33: "color: #e3b341",
  36: "color: #79c0ff",
};

function htmlOf(output: string): string {
  const [plain, ...styled] = output.replaceAll("&", "&amp;").replaceAll("<", "&lt;").split("\u001b[");
  const spans = styled.map((part) =>
    part.replace(/^(\d+)m/, (_, code: string) =>
      styles[code] ? `<span style="${styles[code]}">` : "</span>",
    ),
  );
  return plain + spans.join("");
}

async function drawTerminal(page: Page, output: string): Promise<void> {
  const style = "margin: 0; padding: 16px; font: 13px/1.35 monospace; color: #d0d7de; background: #161b22";
  await page.setContent(`<pre style="${style}; width: fit-content">$ npx mutest\n${htmlOf(output)}</pre>`);
  await page.locator("pre").screenshot({ path: inRepo("docs/images/terminal.png") });
}

async function drawReport(page: Page, report: string): Promise<void> {
  await page.goto(pathToFileURL(report).href);
  await page.getByRole("link", { name: "shipping.ts" }).click();
  await page.locator("svg[data-mutant-id]").first().click();
  await page.screenshot({ path: inRepo("docs/images/html-report.png"), animations: "disabled" });
}

const executablePath =
  process.env.CHROME_BIN ??
  process.env.PATH?.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find((path) => existsSync(path));
const browser = await chromium.launch({ executablePath });
const dir = mkdtempSync(join(tmpdir(), "pictures-"));
try {
  copyFixture("demo", join(dir, "demo"));
  symlinkSync(realpathSync(inRepo("fixtures/node_modules")), join(dir, "node_modules"), "junction");
  const mutest = (...args: string[]): string => {
    const { stderr, stdout } = execaSync("node", [inRepo("dist/src/cli/bin.js"), "--no-cache", ...args], {
      cwd: join(dir, "demo"),
      env: { FORCE_COLOR: "1", NO_COLOR: undefined },
    });
    // A terminal has a bar in place of these lines, and it is gone by the end.
    return `${stderr.replace(/^Progress: .*\n?/gm, "").trimEnd()}\n${stdout}`;
  };
  const page = await browser.newPage({ viewport: { width: 1290, height: 900 }, offline: true });
  await drawTerminal(page, mutest("--format", "summary"));
  mutest("--html", join(dir, "report.html"));
  await drawReport(page, join(dir, "report.html"));
} finally {
  await browser.close();
  rmSync(dir, { recursive: true });
}
