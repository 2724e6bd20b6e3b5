// Installs what is missing or out of date, then builds. Plain JavaScript, because it runs on a fresh clone.
// Usage: node setup.mjs [demo | unit]
import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { installPostgres } from "./postgres.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// The demo and the unit tests run on the repository's own packages, and the latter need no build.
const [purpose] = process.argv.slice(2);
const versions = join(root, "fixtures", "versions");

const ofFixtures = [join(root, "fixtures"), ...readdirSync(versions).map((name) => join(versions, name))];

for (const cwd of [root, ...(purpose ? [] : ofFixtures)]) {
  const installed = modified(join(cwd, "node_modules", ".package-lock.json"));
  if (installed < modified(join(cwd, "package-lock.json"))) {
    execSync("npm ci --ignore-scripts", { cwd, stdio: "inherit" });
  }
}
if (!purpose) installPostgres();
if (purpose !== "unit") execSync("npm run --silent prepare", { cwd: root, stdio: "inherit" });
