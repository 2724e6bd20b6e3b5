import { fork } from "node:child_process";
import { once } from "node:events";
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
  const child = fork(
    join(repo, `dist/src/worker/adapters/${runner === "node" ? "node-test" : runner}/worker.js`),
    {
      ...options,
      execArgv: [],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    },
  );
  onTestFinished(() => void child.kill("SIGKILL"));

  async function call(name, request) {
    child.send({ name, request });
    const [answer] = await once(child, "message");
    return answer.reply ?? answer;
  }

  const suite = { dir: ".", runner, command: "", bailCommand: "", env, args, nodeArgs };
  const started = await call("start", { root, tmp, ownTmp: tmp, suite });

  /** Writes `changes`, and runs the first unit as for a mutant. */
  async function run(changes = {}, request = {}) {
    writeFiles(root, changes);
    const limits = { loops: {}, idleIsHang: true };
    const reply = await call("run", {
      unit: started.units[0].id,
      changed: [],
      ignore: [],
      limits,
      ...request,
    });
    if (reply.contaminated || reply.died || reply.error) await call("renew", null);
    return { ...reply, passed: reply.failures?.length === 0 && !reply.endless };
  }

  return { ...started, options, run };
}
