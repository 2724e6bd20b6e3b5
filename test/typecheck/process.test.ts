import { once } from "node:events";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { repo, tempProject } from "../support/project.ts";
import { filterFor, tsconfig } from "./support.ts";

const text = "export const a: number = 1;";

function descendantsOf(pid) {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
  return children.flatMap((child) => [Number(child), ...descendantsOf(child)]);
}

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

const ended = (pids) => expect.poll(() => pids.filter(isRunning), { timeout: 30_000 }).toEqual([]);

describe.runIf(process.platform === "linux")("the filter's processes", () => {
  async function started() {
    const before = descendantsOf(process.pid);
    const project = filterFor({ "a.ts": text });
    expect(await project.check("a.ts", "1", '""')).toMatch(/TS2322/);
    const pids = descendantsOf(process.pid).filter((pid) => !before.includes(pid));
    expect(pids).toHaveLength(2);
    return { ...project, pids };
  }

  test("end on close, which answers the checks that wait", async () => {
    const { check, filter, pids, said } = await started();
    const waiting = check("a.ts", "1", '""');
    await filter.close();
    expect(await waiting).toBeUndefined();
    expect(said).toEqual([]);
    await ended(pids);
  });

  test.each([
    ["checker", 0],
    ["compiler", 1],
  ])("warn once and pass the rest when the %s dies", async (_, index) => {
    const { check, filter, pids, said } = await started();
    expect(filter.isWorking()).toBe(true);
    process.kill(pids[index], "SIGKILL");
    const answers = await Promise.all([check("a.ts", "1", '""'), check("a.ts", "1", "[]")]);
    expect([...answers, await check("a.ts", "1", "{}")]).toEqual([undefined, undefined, undefined]);
    expect(said).toEqual([expect.stringMatching(/^warn: The type filter stopped/)]);
    expect(filter.isWorking()).toBe(false);
    await ended(pids);
  });

  test("end when mutest is killed with work still queued", async () => {
    const script = `
      import { openTypeFilter } from ${JSON.stringify(pathToFileURL(`${repo}dist/src/mutants/types/filter.js`))};
      const filter = openTypeFilter(process.cwd(), [{ file: "a.ts", text: ${JSON.stringify(text)} }], console);
      const check = (n) => filter.check({ file: "a.ts", start: 25, end: 26, replacement: String(n) });
      await Promise.race(Array.from({ length: 50_000 }, (_, n) => check(n)));
      console.log("checking");`;
    const cwd = tempProject({ "tsconfig.json": tsconfig(), "a.ts": text, "main.mjs": script });
    const parent = execa(process.execPath, ["main.mjs"], { cwd, reject: false });
    await once(parent.stdout, "data");
    const pids = descendantsOf(parent.pid);
    parent.kill("SIGKILL");
    expect(pids).toHaveLength(2);
    await ended(pids);
  });
});
