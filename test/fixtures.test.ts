import { expect, test } from "vitest";
import { compareEngines } from "../scripts/compare/compare.ts";
import { runsOn, setUps } from "../scripts/matrix/set-ups.ts";
import { inBreadth } from "./support/breadth.ts";
import { fixture, userEnv } from "./support/project.ts";

test.each(
  inBreadth(setUps(), ["mocha-esm", "vitest-config"]).filter((setUp) => runsOn(setUp, process.version)),
)("warm and swap agree on every mutant of $name", async ({ name, args }) => {
  const { compared, disagreements } = await compareEngines(fixture(name), { args, env: userEnv() });
  expect(disagreements).toEqual([]);
  expect(compared.map(({ status }) => status)).toEqual(expect.arrayContaining(["killed", "survived"]));
});
