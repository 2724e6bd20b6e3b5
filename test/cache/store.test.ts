import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openStore, parseCache } from "../../src/cache/store.ts";
import { silentLog } from "../../src/util/log.ts";
import { tempProject } from "../support/project.ts";

const sample = (version) => readFileSync(new URL(`../frozen/cache-${version}`, import.meta.url), "utf8");
const frozen = sample(2);

test.each([
  ["as written", frozen],
  ["with a byte-order mark and CRLF", `\uFEFF${frozen.replaceAll("\n", "\r\n")}`],
])("version 2 opens whole, %s", (_, text) => {
  const records = [...parseCache(text).values()];
  expect(records).toHaveLength(frozen.trim().split("\n").length - 1);
  expect(records).toContainEqual(
    expect.objectContaining({
      file: "src/shipping.ts",
      under: expect.any(String),
      status: "killed",
      killedBy: { file: "src/shipping.test.ts", name: "express costs more" },
      basis: {
        shared: expect.any(String),
        units: { "src/shipping.test.ts": expect.any(String) },
        inputs: {},
      },
    }),
  );
});

test.each([
  ["", /header is missing/],
  ["mutest cache 2\n{}\n", /line 2 is damaged/],
])("%j is refused", (text, message) => {
  expect(() => parseCache(text)).toThrow(message);
});

test.each([
  ["version 1, which does not know all that its verdicts depend on", sample(1)],
  ["a later version", "mutest cache 3\nanything\n"],
])("%s opens empty without a warning, and is replaced", (_, text) => {
  const root = tempProject({ ".mutest/cache/verdicts": text });
  const warnings = [];
  const store = openStore(root, { ...silentLog, warn: (message) => warnings.push(message) });
  expect([store.records.size, warnings]).toEqual([0, []]);
  store.put("key", { conditions: {} });
  expect([...parseCache(readFileSync(join(root, ".mutest/cache/verdicts"), "utf8")).keys()]).toEqual(["key"]);
});
