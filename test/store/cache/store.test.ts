import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseCache } from "../../../src/store/cache/store.ts";

const frozen = readFileSync(new URL("../../frozen/cache-1", import.meta.url), "utf8");

test.each([
  ["as written", frozen],
  ["with a byte-order mark and CRLF", `\uFEFF${frozen.replaceAll("\n", "\r\n")}`],
])("version 1 opens whole, %s", (_, text) => {
  const records = [...parseCache(text).values()];
  expect(records).toHaveLength(frozen.trim().split("\n").length - 1);
  expect(records).toContainEqual(
    expect.objectContaining({
      file: "src/shipping.ts",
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
  ["mutest cache 2\n", /newer mutest/],
  ["mutest cache 1\n{}\n", /line 2 is damaged/],
])("%j is refused", (text, message) => {
  expect(() => parseCache(text)).toThrow(message);
});
