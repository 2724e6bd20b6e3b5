import { fork } from "node:child_process";
import { on } from "node:events";
import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { repo, tempProject, userEnv, writeFiles } from "./project.ts";
import { withPackagesOf } from "./versions.ts";

/** The built worker of a runner on a project of `files`, called as the warm engine calls it. */
export async function startWorker(runner, files, { args = [], nodeArgs = [], env = {}, packages } = {}) {
  const root = tempProject(files);
  if (packages) withPackagesOf(packages, root);
  const tmp = join(dirname(root), "tmp");
  mkdirSync(tmp);
  const options = { cwd: root, env: userEnv({ TMPDIR: tmp, ...env }) };
  const child = fork(join(repo, `dist/src/runners/${runner === "node" ? "node-test" : runner}/worker.js`), {
    ...options,
    execArgv: [],
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));

  async function call(name, request) {
    child.send({ name, request });
    for await (const [answer] of on(child, "message")) if (!answer.progress) return answer.reply ?? answer;
  }

  const suite = { dir: ".", runner, command: "", bailCommand: "", env, args, nodeArgs };
  const loaded = await call("start", { root, tmp, ownTmp: tmp, suite, mayFork: true });
  const started = loaded.awaitsSetUp ? await call("setUp", { setsUp: true, tearsDown: true }) : loaded;

  /** Writes `changes`, and runs the first unit as for a mutant. */
  async function run(changes = {}, request = {}) {
    writeFiles(root, changes);
    const limits = { loops: {}, patienceMs: 10_000 };
    const step = await call("run", {
      unit: started.units[0].id,
      changed: Object.keys(changes),
      skipIdle: true,
      ignore: [],
      limits,
      ...request,
    });
    const reply = step.done ?? step;
    return { ...reply, passed: reply.failures?.length === 0 && !reply.endless };
  }

  return { ...started, options, run, call };
}
