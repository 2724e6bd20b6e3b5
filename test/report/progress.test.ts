import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { createReporter } from "../../src/report/reporter.ts";
import { createProgress } from "../../src/report/terminal/progress.ts";
import { captureOutput, optionsFor } from "./support.ts";

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubEnv("TERM", "xterm");
  vi.stubEnv("NO_COLOR", "1");
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

function open(traits, onLong) {
  let written = "";
  const stream = { ...traits, write: (text) => (written += text) };
  const screen = () => written.split("\n").map((line) => line.split("\r\x1b[K").at(-1));
  return { stream, screen, progress: createProgress(stream, onLong) };
}

function testSome(progress, count, status, eachMs) {
  for (let done = 0; done < count; done++) {
    vi.advanceTimersByTime(eachMs);
    progress.count(status === "survived");
  }
}

test("the time left rests on tested mutants, not on the baseline or the cache", () => {
  const { progress, screen } = open({ isTTY: true, columns: 80 });
  progress.start(1000);
  testSome(progress, 100, "ignored", 0);
  vi.advanceTimersByTime(60_000);
  testSome(progress, 400, "killed", 0);
  vi.advanceTimersByTime(100);
  expect(screen()).toEqual([`${"█".repeat(12)}${"░".repeat(12)} 500/1000 mutants, 0 undetected`]);
  testSome(progress, 50, "survived", 1000);
  vi.advanceTimersByTime(100);
  expect(screen()[0]).toMatch(/ 550\/1000 mutants, 50 undetected, about 8m left$/);
});

test("lines go above the bar, and the bar goes at the end", () => {
  const { progress, screen, stream } = open({ isTTY: true, columns: 80 });
  progress.start(4);
  vi.advanceTimersByTime(100);
  progress.above(() => stream.write("a note\n"));
  expect(screen()).toEqual(["a note", expect.stringContaining("0/4 mutants")]);
  progress.stop();
  vi.advanceTimersByTime(1000);
  expect(screen()).toEqual(["a note", ""]);
});

test.each([10, 35, 45])("the bar fits in %i columns", (columns) => {
  const { progress, screen } = open({ isTTY: true, columns });
  progress.start(4);
  vi.advanceTimersByTime(100);
  expect(screen()[0]).toContain("0/4");
  expect(screen()[0].length).toBeLessThan(columns);
});

test("elsewhere there is a plain line now and then", () => {
  const { progress, screen } = open({});
  progress.start(100);
  testSome(progress, 25, "killed", 1000);
  const line = expect.stringMatching(/^Progress: \d+\/100 mutants, 0 undetected, about [12]m left$/);
  expect(screen()).toEqual([line, line, ""]);
});

test.each([true, false])("quiet: %s", (quiet) => {
  const output = captureOutput();
  const reporter = createReporter(optionsFor(".", { quiet }));
  reporter.onStart(5, []);
  vi.advanceTimersByTime(60_000);
  reporter.close();
  expect(output.stderr === "").toBe(quiet);
});

test("a baseline shows its test files in place of the mutants", () => {
  const { progress, screen } = open({ isTTY: true, columns: 80 });
  progress.start(10);
  progress.baseline({});
  vi.advanceTimersByTime(2000);
  expect(screen()[0]).toMatch(/ baseline, running the tests, 2s$/);
  progress.baseline({ testFiles: { done: 3, total: 6 } });
  vi.advanceTimersByTime(1000);
  expect(screen()).toEqual([`${"█".repeat(12)}${"░".repeat(12)} baseline, 3/6 test files, 3s`]);
  progress.baseline(undefined);
  vi.advanceTimersByTime(100);
  expect(screen()[0]).toMatch(/ 0\/10 mutants/);
});

test("an engine's forecast takes the place of the pace, and a long one is told once", () => {
  const told = [];
  const { progress, screen } = open({ isTTY: true, columns: 80 }, (seconds) => told.push(seconds));
  progress.start(100);
  progress.forecast(() => ({ seconds: 1000, mutants: 60, secondsForAnother: 20 }));
  vi.advanceTimersByTime(5000);
  expect([screen()[0], told]).toEqual([expect.stringMatching(/about 30m left$/), [1800]]);
  progress.forecast(() => undefined);
  vi.advanceTimersByTime(2000);
  expect(screen()[0]).toMatch(/0 undetected$/);
});
