import { spawnSync } from "node:child_process";
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { execaSync } from "execa";
import { codeOf } from "../../src/util/errors.ts";
import { fetchNode, once, realDir } from "../real/set-up.ts";

export interface WineRun {
  /** Undefined when it had not ended by the limit. */
  code?: number;
  output: string;
}

const LIMIT_MS = 180_000;
const prefix = join(realDir, "wine-prefix");

/** Wine shows the whole disk as Z:. */
export const windowsPath = (path: string): string => `Z:${path.replaceAll("/", "\\")}`;

export const node = resolve(
  process.env.MUTEST_WINDOWS_NODE ||
    join(
      fetchNode("node22-windows", 22, "Set MUTEST_WINDOWS_NODE to a node.exe", ["--platform", "win-64"]),
      "node.exe",
    ),
);

/** npm's own variables would hand Linux's paths to the npm of Windows. */
const wineEnv = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE$)/i.test(name))),
  WINEPREFIX: prefix,
  WINEDEBUG: "-all",
  WINEPATH: windowsPath(dirname(node)),
};

export function wine(args: string[], cwd: string, env: Record<string, string> = {}): WineRun {
  // Node cannot write to a pipe that comes from outside Wine.
  const log = join(realDir, "wine-output");
  const file = openSync(log, "w");
  const { status, error } = spawnSync("wine", args, {
    cwd,
    env: { ...wineEnv, ...env },
    stdio: ["ignore", file, file],
    timeout: LIMIT_MS,
    killSignal: "SIGKILL",
  });
  closeSync(file);
  if (codeOf(error) === "ENOENT")
    throw new Error("Wine is needed on the PATH. On Debian: apt-get install wine");
  return { code: status ?? undefined, output: readFileSync(log, "utf8") };
}

export function setUpWine(): void {
  // Wine starts as Windows 7, which Node refuses.
  once("wine-prefix", "win10", (dir) => {
    const { code, output } = wine(["winecfg", "-v", "win10"], dir);
    if (code !== 0) throw new Error(`winecfg failed:\n${output}`);
  });
}

/** Ends every process of our own prefix, and no other. */
export function stopWine(): void {
  execaSync("wineserver", ["-k"], { env: { WINEPREFIX: prefix }, reject: false });
}

/** The node_modules of a framework, as npm installs it for Windows. `script` is its program, from there. */
export function setUpFramework(name: string, version: string, script: string): string {
  const dir = once(`windows-${name}`, [version, script], (cwd) => {
    writeFileSync(join(cwd, "package.json"), JSON.stringify({ dependencies: { [name]: version } }));
    execaSync("npm", ["install", "--os=win32", "--cpu=x64", "--ignore-scripts", "--no-bin-links"], { cwd });
    // npm's own .cmd file starts Node after a `goto` on the same line. Wine's cmd stops there, and exits with 0.
    mkdirSync(join(cwd, "node_modules/.bin"), { recursive: true });
    writeFileSync(join(cwd, `node_modules/.bin/${name}.cmd`), `@node "%~dp0\\..\\${script}" %*\r\n`);
  });
  return join(dir, "node_modules");
}
