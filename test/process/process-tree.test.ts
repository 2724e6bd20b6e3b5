import { once } from "node:events";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_OUTPUT_BYTES, outputTail } from "../../src/sandbox/process/output-tail.ts";
import {
  beside,
  eventually,
  pidsIn,
  sandboxFor,
  scratchFor,
  shell,
  stillRunning,
} from "../sandbox/support.ts";
import { tempProject } from "../support/project.ts";

const limits = { dir: ".", env: {}, maxMemoryMb: 1024 };

test("a script gets a channel, and a command its exit code and output", async () => {
  const sandbox = await sandboxFor(
    tempProject({ "echo.cjs": "process.on('message', (m) => process.send([m, process.execArgv]))" }),
  );
  const tree = sandbox.start({ ...limits, run: { script: "echo.cjs", nodeArgs: ["--no-warnings"] } });
  tree.child.send("hello");
  expect((await once(tree.child.events, "message"))[0]).toEqual(["hello", ["--no-warnings"]]);
  expect(await tree.kill()).toEqual({ signal: "SIGKILL", durationMs: expect.any(Number) });
  expect(await shell(sandbox, "echo oops >&2; exit 7")).toMatchObject({ code: 7, output: "oops\n" });
  expect(await shell(sandbox, "true", { dir: "missing" })).toMatchObject({ code: 126 });
});

test.each([
  ["stays in the group", "{ stdio: 'inherit' }"],
  ["has an empty environment", "{ stdio: 'inherit', env: {}, cwd: '/' }"],
  ["detaches", "{ stdio: 'inherit', detached: true, cwd: '/' }"],
  ...(process.platform === "linux"
    ? [["detaches with an empty environment", "{ stdio: 'ignore', detached: true, env: {} }"]]
    : []),
])("a grandchild that %s ends with its tree", async (_, how) => {
  const root = tempProject({
    "start.cjs": `const child = require("child_process").spawn("/bin/sleep", ["100"], ${how});
      require("fs").writeFileSync(process.env.PIDS, String(child.pid)); process.exit();`,
  });
  const PIDS = join(beside(root, "out"), "pids");
  expect(await shell(await sandboxFor(root), "node start.cjs", { env: { PIDS } })).toMatchObject({ code: 0 });
  expect([pidsIn(PIDS).length, stillRunning(PIDS)]).toEqual([1, []]);
});

test("ending one tree leaves the others, and closing ends them all", async () => {
  const root = tempProject();
  const PIDS = join(beside(root, "out"), "pids");
  const scratch = await scratchFor(root);
  const sandbox = await scratch.sandbox(0);
  const [first] = Array.from({ length: 11 }, () =>
    sandbox.start({ ...limits, run: "trap '' TERM; echo $$ >> $PIDS; sleep 100", env: { PIDS } }),
  );
  await eventually(() => expect(pidsIn(PIDS)).toHaveLength(11));
  await first.kill();
  expect(stillRunning(PIDS)).toHaveLength(10);
  await scratch.close();
  expect(stillRunning(PIDS)).toEqual([]);
});

test("a flood ends at the time limit, and only its end is kept", async () => {
  const run = await shell(await sandboxFor(tempProject()), "yes | head -c 5000000; yes", { timeoutMs: 500 });
  expect(run.limit).toBe("time");
  expect(run.output.length).toBeLessThan(MAX_OUTPUT_BYTES + 100);
});

test("the memory limit counts a grandchild's buffers", async () => {
  const hog = `node -e 'const held = Buffer.alloc(200e6, 1); setTimeout(() => held, 60_000)' | cat`;
  expect(await shell(await sandboxFor(tempProject()), hog, { maxMemoryMb: 100 })).toMatchObject({
    limit: "memory",
  });
});

test("the tail of an output is its last bytes, however it was cut up", () => {
  fc.assert(
    fc.property(fc.array(fc.string({ maxLength: 30 })), (chunks) => {
      const tail = outputTail(8);
      for (const chunk of chunks) tail.add(Buffer.from(chunk));
      const whole = chunks.join("");
      const note = whole.length > 8 ? `[${whole.length - 8} earlier bytes left out]\n` : "";
      expect(tail.text()).toBe(note + whole.slice(-8));
    }),
    { seed: 1 },
  );
});
