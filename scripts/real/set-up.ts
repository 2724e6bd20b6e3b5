import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { execaSync } from "execa";
import { type RealName, type RealProject, realProjects } from "./projects.ts";

export const repo = fileURLToPath(new URL("../..", import.meta.url));
export const bin = join(repo, "dist/src/cli/bin.js");
export const realDir = resolve(process.env.MUTEST_REAL_DIR || join(repo, ".real"));

export const strykerVersion = "10.1.1";
/** StrykerJS has no runner of its own for Bun. */
export const strykerBunRunner = { name: "@hughescr/stryker-bun-runner", version: "1.6.0" };
const keptFromTarball = /^(src|package\.json|license|readme\.md)$/i;

/** The folder of a real project, which is fetched and installed unless it is there already. */
export function setUpProject(name: RealName): string {
  const project: RealProject = realProjects[name];
  return once(name, project, (dir) => {
    if (project.spec) unpack(project.spec, dir);
    writeFiles(dir, project.files);
    writeFiles(dir, {
      "package.json": manifestFor(project, dir),
      ".gitignore": `node_modules\n.stryker-tmp\n${project.files[".gitignore"] ?? ""}`,
    });
    execaSync("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd: dir });
    if (project.rebuild) execaSync("npm", ["rebuild", ...project.rebuild], { cwd: dir });
    commitAll(dir);
  });
}

export function writeFiles(dir: string, files: Record<string, string>): void {
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), text);
  }
}

/**
 * The path of a Node binary of this major version: the one that is running, or else conda-forge's build.
 * StrykerJS 10 and Vitest 5 do not run on Node 20.
 */
export function setUpNode(major: number): string {
  if (process.versions.node.startsWith(`${major}.`)) return process.execPath;
  const prefix = fetchNode(`node${major}`, major, "Run this script with it");
  return join(prefix, process.platform === "win32" ? "node.exe" : "bin/node");
}

/** The folder of conda-forge's build. `otherwise` tells the user how to do without micromamba. */
export function fetchNode(name: string, major: number, otherwise: string, flags: string[] = []): string {
  const args = [
    "--yes",
    "--quiet",
    "--override-channels",
    "--channel",
    "conda-forge",
    ...flags,
    `nodejs=${major}`,
  ];
  return once(name, args, (dir) => {
    // micromamba takes no folder that it did not make.
    rmSync(dir, { recursive: true });
    const made = execaSync("micromamba", ["create", "--prefix", dir, ...args], { reject: false });
    if (made.failed) {
      throw new Error(
        `Node ${major} is needed. ${otherwise}, or put micromamba on the PATH to fetch it.\n${made.message}`,
      );
    }
  });
}

/** Makes a project a git repository of its own, so that nothing takes it for a part of the one around it. */
export function commitAll(cwd: string): void {
  const settings = ["user.name=mutest", "user.email=mutest@example.invalid", "commit.gpgsign=false"];
  execaSync("git", ["init", "--quiet"], { cwd });
  execaSync("git", ["add", "--all"], { cwd });
  execaSync("git", [...settings.flatMap((setting) => ["-c", setting]), "commit", "-qm", "Import"], { cwd });
}

/** The stamp is written last, so a set-up that was interrupted, or whose recipe changed, starts afresh. */
export function once(name: string, recipe: unknown, make: (dir: string) => void): string {
  const dir = join(realDir, name);
  const stamp = join(realDir, `${name}.stamp`);
  const digest = createHash("md5")
    .update(JSON.stringify([recipe, strykerVersion]))
    .digest("hex");
  if (existsSync(dir) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return dir;
  console.error(`Setting up ${dir}`);
  rmSync(stamp, { force: true });
  rmSync(dir, { recursive: true, force: true });
  mkdirSync(dir, { recursive: true });
  make(dir);
  writeFileSync(stamp, digest);
  return dir;
}

function unpack(spec: string, cwd: string): void {
  const tarball = execaSync("npm", ["pack", "--silent", spec], { cwd }).stdout.trim();
  execaSync("tar", ["-xzf", tarball, "--strip-components=1"], { cwd });
  for (const entry of readdirSync(cwd)) {
    if (!keptFromTarball.test(entry)) rmSync(join(cwd, entry), { recursive: true });
  }
}

function strykerPackages({ runner }: RealProject): Record<string, string> {
  const own = (...parts: string[]): Record<string, string> =>
    Object.fromEntries(parts.map((part) => [`@stryker-mutator/${part}`, strykerVersion]));
  if (runner === "bun") return { ...own("core"), [strykerBunRunner.name]: strykerBunRunner.version };
  return runner ? own("core", `${runner}-runner`, "typescript-checker") : {};
}

function manifestFor(project: RealProject, dir: string): string {
  const manifest = JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
  manifest.devDependencies = {
    "@types/node": "22",
    typescript: "5.9",
    // Those of a published package are for much more than its tests.
    ...(project.spec ? {} : manifest.devDependencies),
    ...project.devDependencies,
    ...strykerPackages(project),
  };
  if (project.testScript) manifest.scripts = { ...manifest.scripts, test: project.testScript };
  return `${JSON.stringify(manifest, undefined, 2)}\n`;
}
