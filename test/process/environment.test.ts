import { expect, test } from "vitest";
import { movePaths } from "../../src/sandbox/process/environment.ts";

test.each([
  [String.raw`C:\My App\a;C:\My App`, String.raw`D:\copy\app\a;D:\copy\app`],
  [String.raw`c:\my app\a`, String.raw`D:\copy\app\a`],
  ["C:/My App/a", "D:/copy/app/a"],
  ["--import=file:///C:/My App/a.js", "--import=file:///D:/copy/app/a.js"],
  [String.raw`--require "C:\\My App\\a.js"`, String.raw`--require "D:\\copy\\app\\a.js"`],
  [String.raw`C:\My Apple\a`, String.raw`C:\My Apple\a`],
])("on Windows, %s becomes %s", (text, moved) => {
  expect(movePaths(text, String.raw`C:\My App`, String.raw`D:\copy\app`, "win32")).toBe(moved);
});

test("elsewhere, a path in another case is another path", () => {
  expect(movePaths("/app/a:/App/a", "/app", "/copy", "linux")).toBe("/copy/a:/App/a");
});
