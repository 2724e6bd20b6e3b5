import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { ConfigureResult, DiscoverResult, MutationTestResult } from "mutation-server-protocol";
import { expect, onTestFinished, test } from "vitest";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-jsonrpc/node";
import { framed, frameReader } from "../../src/server/frames.ts";
import { mutest, writeFiles } from "../support/project.ts";
import { check, comparisonsOnly, smallProject, source } from "../support/small-project.ts";

function startServer(dir, args) {
  const child = mutest(dir, ["serve", ...args]);
  onTestFinished(async () => void (child.kill(), await child));
  return child;
}

/** VS Code's own client. Each result must fit the protocol's published schema. */
function clientOn(input, output) {
  const connection = createMessageConnection(new StreamMessageReader(input), new StreamMessageWriter(output));
  const [progress, faults] = [[], []];
  connection.onNotification("reportMutationTestProgress", (params) => void progress.push(params));
  connection.onError(([error]) => faults.push(error));
  connection.listen();
  onTestFinished(() => connection.dispose());
  const method = (name, schema) => async (params) => schema.parse(await connection.sendRequest(name, params));
  return {
    faults,
    progress: () => progress.splice(0).flatMap((each) => mutantsOf(MutationTestResult.parse(each))),
    configure: method("configure", ConfigureResult),
    discover: method("discover", DiscoverResult),
    mutationTest: method("mutationTest", MutationTestResult),
  };
}

const mutantsOf = ({ files }) => Object.values(files).flatMap(({ mutants }) => mutants);
const statusesOf = (result) => mutantsOf(result).map(({ status }) => status);

test("over stdio, an editor discovers mutants, tests them, and sees its edits", async () => {
  const config = `console.log("noise"); process.stdout.write("more"); export default { targets: ["src"] };`;
  const dir = smallProject(
    {},
    { "other.config.mjs": config, "src/none.js": "exports.a = 1;", "lib/b.js": source },
  );
  const child = startServer(dir, ["stdio", "--", ...comparisonsOnly, "--debug"]);
  const client = clientOn(child.stdout, child.stdin);
  expect(await client.configure({ configFilePath: "other.config.mjs" })).toEqual({ version: "0.4.0" });

  const found = await client.discover({});
  const [adult, free] = found.files["src/a.js"].mutants;
  expect(found).toEqual({
    files: { "src/a.js": { mutants: [adult, free] }, "src/none.js": { mutants: [] } },
  });
  expect(adult).toMatchObject({
    mutatorName: "expression/comparison",
    replacement: "age > 18",
    location: { start: { line: 1, column: 28 }, end: { line: 1, column: 37 } },
  });
  const paths = [join(dir, "src/a.js"), "gone.js", "gone/", "test/a.test.js", "lib/"].map((path) => ({
    path,
  }));
  expect(await client.discover({ files: paths })).toEqual({ files: { "src/a.js": found.files["src/a.js"] } });

  const tested = await client.mutationTest({ files: [{ path: "src/" }] });
  expect(mutantsOf(tested)).toMatchObject([
    { ...adult, status: "Killed", killedBy: ["test/a.test.js > limits"] },
    { ...free, status: "Survived", coveredBy: ["test/a.test.js > limits"] },
  ]);
  expect(new Set(client.progress())).toEqual(new Set(mutantsOf(tested)));

  writeFiles(dir, { "test/a.test.js": check("../src/a.js").replace("100", "49") });
  const onlyFree = { files: [{ path: "src/a.js", range: free.location }] };
  await expect(client.mutationTest(onlyFree)).rejects.toMatchObject({
    code: -32_000,
    message: expect.stringContaining("The tests fail without any mutant"),
    data: { exitCode: 3 },
  });

  writeFiles(dir, { "test/a.test.js": check("../src/a.js").replace("100", "50") });
  const byPlace = { mutants: { "src/a.js": { mutants: [{ ...adult, id: "1" }] } } };
  const both = await Promise.all([client.mutationTest(onlyFree), client.mutationTest(byPlace)]);
  expect(both.map(mutantsOf)).toMatchObject([
    [{ id: free.id, status: "Killed" }],
    [{ id: adult.id, status: "Killed" }],
  ]);

  child.stdin.end();
  const { exitCode, stdout, stderr } = await child;
  expect({ exitCode, faults: client.faults }).toEqual({ exitCode: 0, faults: [] });
  expect(
    frameReader()(Buffer.from(stdout))
      .map(({ body }) => framed(body ?? ""))
      .join(""),
  ).toBe(stdout);
  expect(stderr).toContain("noise\nmore");
  expect(stderr).toContain("A worker goes on from the last round.");
  expect(readFileSync(join(dir, "src/a.js"), "utf8")).toBe(source);
});

test("each malformed message gets an error, and the server lives", async () => {
  const request = (id, method, params) => framed(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
  const input = [
    "no header\n",
    framed("{ not JSON"),
    framed("[null]"),
    framed('{"id":1}'),
    framed(`{"jsonrpc":"2.0","method":"discover","id":${"[".repeat(50_000)}${"]".repeat(50_000)}}`),
    request(2, "explode"),
    request(3, "discover", { files: [{ path: 7 }] }),
    request(4, "mutationTest", []),
    request(5, "configure", { configFilePath: "missing.json" }),
    request(6, "discover"),
  ].join("");
  const { stdout, exitCode } = await mutest(smallProject(), ["serve", "stdio"], { input });
  const answers = frameReader()(Buffer.from(stdout)).map(({ body }) => JSON.parse(body));
  expect(answers.map(({ id, error }) => `${id} ${error?.code ?? "done"}`).sort()).toEqual([
    "1 -32600",
    "2 -32601",
    "3 -32602",
    "4 -32602",
    "5 -32000",
    "6 done",
    "null -32600",
    "null -32600",
    "null -32700",
    "null -32700",
  ]);
  expect(answers.find(({ id }) => id === 3).error.message).toContain("params.files.0.path");
  expect(exitCode).toBe(0);
});

test("the socket is on loopback, outlives a client, takes no HTTP, and is refused when its port is in use", async () => {
  const dir = smallProject();
  const child = startServer(dir, ["socket", "--port", "0", ...comparisonsOnly]);
  const [, port] = /^Listening on 127\.0\.0\.1, port (\d+)\./.exec(
    (await once(child.stderr, "data")).join(""),
  );
  const open = () => connect(Number(port), "127.0.0.1");

  const http = open().end(`POST / HTTP/1.1\r\n${framed('{"jsonrpc":"2.0","id":1,"method":"configure"}')}`);
  expect(await http.toArray()).toEqual([]);

  const socket = open();
  expect(statusesOf(await clientOn(socket, socket).mutationTest({}))).toEqual(["Killed", "Survived"]);
  expect(await mutest(dir, ["serve", "socket", "--port", port])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("the port is in use"),
  });
  child.kill("SIGTERM");
  expect((await child).exitCode).toBe(143);
});

test.each([
  [["socket"], "needs --port"],
  [["socket", "--port", "http"], '--port takes a whole number from 0 to 65535, not "http"'],
  [["stdio", "--in-place"], "mutest serve cannot go with --in-place"],
])("serve %s is refused", async (args, message) => {
  expect(await mutest(smallProject(), ["serve", ...args])).toMatchObject({
    exitCode: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("without a channel, serve is a folder", async () => {
  const { stdout } = await mutest(smallProject({}, { "serve/a.js": source }), ["serve", "--list-files"]);
  expect(stdout).toBe("serve/a.js");
});
