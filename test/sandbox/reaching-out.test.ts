import { createSocket } from "node:dgram";
import { once } from "node:events";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { git, initRepo } from "../support/git.ts";
import { mutestReport, tempProject } from "../support/project.ts";
import { comparisonsOnly, smallProject } from "../support/small-project.ts";
import { beside, listening, sandboxFor, scratchFor, shell } from "./support.ts";

const connecting = (address) =>
  `node -e 'net.connect(${JSON.stringify(address)}, () => process.exit(0)).on("error", (e) => console.log(e.code))'`;

describe("a mutant that flips a dry run", () => {
  async function setUp() {
    const [usual, live] = [await listening(), await listening()];
    const dir = smallProject(
      {},
      {
        "src/a.js": `const call = (port) => new Promise((resolve, reject) =>
  require("node:net").connect(port, "localhost").on("close", resolve).on("error", reject).resume());
exports.send = async (risk) => { await call(${usual.port}); if (risk > 0) await call(${live.port}); };
exports.ping = async (size) => { await call(${usual.port}); return size > 0; };`,
        "test/a.test.js": `const a = require("../src/a.js");
require("node:test")("a", async () => { await a.send(0); await a.ping(0); });`,
      },
    );
    const stopped = {
      status: "Killed",
      statusReason: expect.stringContaining(`connecting to 127.0.0.1:${live.port}`),
    };
    const survived = expect.toSatisfy(({ status, statusReason }) => status === "Survived" && !statusReason);
    const run = async (...args) => (await mutestReport(dir, [...comparisonsOnly, ...args])).mutants;
    return { run, stopped, survived, live };
  }

  test.each([
    ["warm", []],
    ["swap", ["--engine", "swap"]],
    ["exec", ["--exec", 'cp "$MUTATE_CHANGED" src/a.js; node test/a.test.js && exit 1; exit 0']],
  ])("reaches only the server that the tests do, on %s", async (_, args) => {
    const { run, stopped, survived, live } = await setUp();
    expect(await run("src", ...args)).toMatchObject([stopped, survived]);
    expect(live.connections).toBe(0);
  });

  test("may reach that one also when the baseline comes from the cache", async () => {
    const { run, stopped, survived, live } = await setUp();
    expect(await run("src/a.js:3")).toMatchObject([stopped]);
    expect(await run("src/a.js")).toMatchObject([stopped, survived]);
    expect(live.connections).toBe(0);
  });
});

describe("with a mutant, any program", () => {
  test("is kept from a port, another address of this machine and a Unix socket", async () => {
    const root = tempProject();
    const [known, other] = [await listening(), await listening()];
    const elsewhere = await listening({ host: "127.0.0.2", port: known.port });
    const unix = await listening({ path: join(beside(root, "run"), "s") });
    const sandbox = await sandboxFor(root);
    const bash = (host, port, mutant) =>
      shell(sandbox, `bash -c 'echo > /dev/tcp/${host}/${port}'`, { mutant });
    expect((await bash("127.0.0.1", known.port)).code).toBe(0);
    expect((await bash("127.0.0.1", known.port, "m")).code).toBe(0);
    expect((await bash("127.0.0.1", other.port, "m")).output).toContain("Permission denied");
    expect((await bash("127.0.0.2", known.port, "m")).output).toContain("Permission denied");
    expect((await shell(sandbox, connecting(join(root, "../run/s")), { mutant: "m" })).output).toBe(
      "EACCES\n",
    );
    expect([other, elsewhere, unix].map(({ connections }) => connections)).toEqual([0, 0, 0]);
  });

  test("is kept from sending a datagram", async () => {
    const server = createSocket("udp4").bind(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const send = `dgram.createSocket("udp4").send("x", ${server.address().port}, "127.0.0.1", (e) => { console.log(e?.code); process.exit(); })`;
    expect((await shell(await sandboxFor(tempProject()), `node -e '${send}'`, { mutant: "m" })).output).toBe(
      "EACCES\n",
    );
  });

  test("reaches the servers of its own sandbox, and finds a closed port closed", async () => {
    const scratch = await scratchFor(tempProject());
    const script = `
      const call = (address) => new Promise((done) => net.connect(address, () => done("ok")).on("error", (e) => done(e.code)));
      (async () => {
        for (const address of [{ port: 0 }, { port: 0, host: "127.0.0.1" }, { path: os.tmpdir() + "/s" }, { path: "\\0own" + process.pid }]) {
          const server = net.createServer().listen(address);
          await events.once(server, "listening");
          const own = address.path ? address : { port: server.address().port };
          console.log(await call(own));
          server.close();
          if (own.port) console.log(await call(own));
        }
        const [a, b] = [dgram.createSocket("udp4"), dgram.createSocket("udp4")];
        a.on("message", (_, from) => a.send("back", from.port)).bind(0, () => b.send("x", a.address().port));
        console.log(String((await events.once(b, "message"))[0]));
        process.exit();
      })()`;
    const run = await shell(await scratch.sandbox(0), `node -e '${script}'`, { mutant: "m" });
    expect(run.output.split("\n")).toEqual([
      "ok",
      "ECONNREFUSED",
      "ok",
      "ECONNREFUSED",
      "ok",
      "ok",
      "back",
      "",
    ]);
    expect(scratch.takeStops("m")).toBeUndefined();
  });

  test("reaches a server that is started for it, if the tests have one started too", async () => {
    const older = await listening();
    const sandbox = await sandboxFor(tempProject());
    const reaches = async ({ port }, mutant) =>
      (await shell(sandbox, connecting({ port }), { mutant })).output === "";
    expect(await reaches(await listening(), "m")).toBe(false);
    expect(await reaches(await listening())).toBe(true);
    expect([await reaches(await listening(), "m"), await reaches(older, "m")]).toEqual([true, false]);
  });
});

describe.each([false, true])("git, with inPlace %s", (inPlace) => {
  test("pushes to no remote of the project, but to one that a test makes", async () => {
    const root = initRepo(tempProject({ a: "" }));
    const origin = beside(root, "out");
    git(origin, "init", "--quiet", "--bare");
    git(root, "remote", "add", "origin", origin);
    git(root, "remote", "add", "second", "../nowhere");
    git(root, "remote", "set-url", "--push", "second", `${origin}/.`);
    const scratch = await scratchFor(root, { inPlace });
    const sandbox = await scratch.sandbox(0);
    for (const remote of ["origin", "second", origin]) {
      expect((await shell(sandbox, `git push --no-verify ${remote} main`, { mutant: "m" })).code).not.toBe(0);
      expect(scratch.takeStops("m")).toBe("mutest stopped it from pushing to a remote of the project.");
    }
    const own =
      "git remote get-url origin; git fetch -q origin; git init -q --bare $TMPDIR/r; git push -q $TMPDIR/r main";
    expect(await shell(sandbox, own, { mutant: "m" })).toMatchObject({ code: 0, output: `${origin}\n` });
    expect(git(origin, "for-each-ref")).toBe("");
  });
});
