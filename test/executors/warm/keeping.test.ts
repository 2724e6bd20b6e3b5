import { expect, test } from "vitest";
import { isOnlyConfig, mayRemember } from "../../../src/executors/warm/keeping.ts";

const startup = { probes: [], processes: [], inputs: ["a.ts", "theme.scss"], configFiles: ["aliases.ts"] };

test.each([
  [{}, true],
  [{ processes: [{ command: "/x/esbuild --service=0.25 --ping", runningAs: 7 }] }, true],
  [{ processes: [{ command: "git rev-parse HEAD" }] }, true],
  [{ processes: [{ command: "prisma migrate reset" }] }, false],
  [{ probes: [3] }, false],
])("a start-up with %j may serve another round: %s", (fields, expected) => {
  expect(isOnlyConfig({ ...startup, ...fields })).toBe(expected);
});

test.each([
  ["a.ts", false, false],
  ["a.ts", true, false],
  ["unread.ts", false, false],
  ["unread.ts", true, true],
  ["theme.scss", false, true],
  ["aliases.ts", false, true],
  ["seed.ts", false, true],
])("%s, after an untraceable run %s, may be remembered: %s", (file, ranUntraceable, expected) => {
  expect(
    mayRemember(
      file,
      { startup, running: { ranUntraceable, readAtStart: new Set(["seed.ts"]) } },
      new Set(["a.ts", "aliases.ts", "seed.ts"]),
    ),
  ).toBe(expected);
});
