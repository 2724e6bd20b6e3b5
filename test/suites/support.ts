import { mkdirSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join, relative } from "node:path";
import { execa } from "execa";
import { findProject } from "../../src/project/find.ts";
import { findSuites } from "../../src/suites/suites.ts";
import { silentLog } from "../../src/util/log.ts";
import { repo, tempProject, userEnv } from "../support/project.ts";

/** A project in which objects stand for their JSON. */
export function projectOf(files) {
  const texts = Object.entries(files).map(([file, content]) => [
    file,
    typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
  ]);
  return tempProject(Object.fromEntries(texts));
}

export function link(root, from, to) {
  mkdirSync(dirname(join(root, from)), { recursive: true });
  symlinkSync(relative(dirname(join(root, from)), join(root, to)), join(root, from), "junction");
}

export function detect(cwd, options = {}) {
  const said = [];
  const log = { ...silentLog, info: (line) => said.push(line), warn: (line) => said.push(line) };
  return {
    said,
    suitesOf: findSuites(findProject(cwd), { testRecursive: false, tests: [], ...options }, log),
  };
}

/** The suite of a single package with these scripts, or with this test script. */
export function suiteOf(scripts, { files, manifest, ...options } = {}) {
  const root = projectOf({
    "package.json": { scripts: typeof scripts === "string" ? { test: scripts } : scripts, ...manifest },
    ...files,
  });
  const { said, suitesOf } = detect(root, options);
  const suites = suitesOf("src/a.ts");
  return { ...suites[0], suites, said, root };
}

export function runSuite({ root, dir, env }, command) {
  const PATH = [join(repo, "fixtures/node_modules/.bin"), process.env.PATH].join(delimiter);
  return execa(command, {
    shell: true,
    cwd: join(root, dir),
    env: userEnv({ PATH, CI: undefined, NO_COLOR: "1", ...env }),
    extendEnv: false,
    reject: false,
    all: true,
    stdin: "ignore",
    timeout: 120_000,
  });
}
