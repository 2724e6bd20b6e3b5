// The process in which the tests of node:test run. Each run does what `node <test file>` does under `node --test`.
import { existsSync, readFileSync } from "node:fs";
import Module from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { callerFiles, intercept } from "../../intercept.ts";
import type { Dependencies } from "../native/dependencies.ts";
import { importFrom } from "../native/internals.ts";
import type { TestProcessRequest } from "../native/link.ts";
import { type NativeRunner, serveTests, type Session } from "../native/test-process.ts";
import { dropReporters, freshTestRunner, type TestRunner } from "./internals.ts";
import { type FollowedTests, followTests } from "./tests.ts";

async function runMain({ preloads }: TestProcessRequest, path: string): Promise<void> {
  // Both loaders run either kind of module. It matters which when `--require` has taught only one a new extension.
  const onlyRequires = preloads.require.length > 0 && preloads.import.length === 0;
  if (onlyRequires && !isModuleEntry(path)) Reflect.get(Module, "_load").call(Module, path, null, true);
  else await importFrom(pathToFileURL(path).href);
}

function isModuleEntry(path: string): boolean {
  const hasLoader = process.execArgv.some((flag) => /^--(experimental-)?loader\b/.test(flag));
  return (
    hasLoader ||
    /\.m[jt]s$/.test(path) ||
    (!/\.c[jt]s$/.test(path) && packageType(dirname(path)) === "module")
  );
}

function packageType(dir: string): unknown {
  const manifest = join(dir, "package.json");
  if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, "utf8").trim()).type;
  return dirname(dir) === dir ? undefined : packageType(dirname(dir));
}

async function openNodeTest(opening: TestProcessRequest, dependencies: Dependencies): Promise<NativeRunner> {
  let current: { session: Session; runner: TestRunner; tests: FollowedTests } | undefined;
  // A mocked module stays in the dependencies that have imported it.
  let isSpent = process.execArgv.includes("--experimental-test-module-mocks");
  dropReporters();
  // A dependency would go on adding its tests and hooks to the first run.
  dependencies.onText((text) => (isSpent ||= /["']node:test["']/.test(text)));
  // With --test-force-exit, the test runner's last act is to exit.
  intercept(process, "exit", (proceed, args) => {
    const caller = callerFiles().find(
      (file) => !/\/(worker\/intercept|node-test\/test-process)\.js$/.test(file),
    );
    return caller === "node:internal/test_runner/test" ? undefined : proceed(args);
  });

  async function start(session: Session): Promise<void> {
    const { request, run, life } = session;
    const path = join(opening.root, request.unit);
    const runner = freshTestRunner();
    const forcesExit = process.execArgv.includes("--test-force-exit");
    let evaluated = false;
    const tests = followTests(runner, session, path, () => {
      // A selection that passes is followed by the whole file, and only that must wait for the event loop.
      if (forcesExit || run.stopped() || (request.select && evaluated)) life.exit();
    });
    current = { session, runner, tests };
    life.isHeld = runner.isWaiting;
    life.onExit = (code) => {
      if (run.stopped() || tests.hasFailed()) return;
      const late = tests.root()?.diagnostics.find((line) => line.startsWith("Error: "));
      if (code !== 0) run.fail(late ?? `The test process exited with code ${code}.`);
      else if (!evaluated && !forcesExit) run.fail("A top-level await never ended.");
    };

    process.argv = [process.execPath, path];
    try {
      await session.preload();
      await runMain(opening, path);
    } finally {
      evaluated = true;
    }
  }

  return {
    start,
    cleanUp() {
      if (isSpent) current?.session.run.contaminate();
      current?.runner.resetMocks();
      const root = current?.tests.root();
      if (root && !root.reported) root.harness.teardown(true).catch(() => {});
      current = undefined;
    },
    giveUp: () => current?.tests.cancel() ?? false,
  };
}

serveTests(openNodeTest);
