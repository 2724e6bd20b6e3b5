import { cpSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { fixture, repo, userEnv } from "./support/project.ts";

test("the packed tarball, with only its declared dependencies, prints what the README shows", async () => {
  const cwd = fixture("demo");
  const home = join(dirname(cwd), "tool/node_modules/mutest");
  const { stdout: listing } = await execa("npm", ["pack", "--dry-run", "--ignore-scripts", "--json"], {
    cwd: repo,
  });
  for (const { path } of JSON.parse(listing)[0].files) cpSync(join(repo, path), join(home, path));
  const manifest = JSON.parse(readFileSync(join(home, "package.json"), "utf8"));
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(home, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(realpathSync(join(repo, "node_modules", name)), link, "junction");
  }

  const { stdout, stderr } = await execa(process.execPath, [join(home, manifest.bin.mutest)], {
    cwd,
    env: userEnv(),
    extendEnv: false,
  });
  expect(stderr).toMatch(
    /^Testing 13 mutants in 1 file, with up to 1 test file\.\nRunner vitest, engine warm/,
  );
  expect(stderr).not.toMatch(/swap|warning/i);
  const [, shown] = /```text\n([^]*?)\n```/.exec(readFileSync(join(repo, "README.md"), "utf8"));
  for (const part of shown.split("\n…\n")) expect(stdout).toContain(part.trim());
});
