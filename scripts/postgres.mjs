// Finds the PostgreSQL that the database tests start, and installs one where there is none.
import { execSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const DEBIAN = "/usr/lib/postgresql";
const own = fileURLToPath(new URL("../.real/postgres", import.meta.url));
const has = (program) => spawnSync(program, ["--version"]).status === 0;

/** The folder of its programs. */
export function findPostgres() {
  const debian = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : [];
  const folders = [...debian, join(own, "bin"), ...(process.env.PATH ?? "").split(delimiter)];
  return folders.find((dir) => ["initdb", "postgres"].every((name) => existsSync(join(dir, name))));
}

export function installPostgres() {
  if (findPostgres()) return;
  const run = (command) =>
    execSync(command, { stdio: "inherit", env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } });
  if (process.getuid?.() === 0 && has("apt-get"))
    run("apt-get update -qq && apt-get install -y -qq --no-install-recommends postgresql > /dev/null");
  else if (has("micromamba")) run(`micromamba create -y -q -p "${own}" -c conda-forge postgresql`);
  else console.error("The database tests need PostgreSQL. Install it, or micromamba, and run this again.");
}
