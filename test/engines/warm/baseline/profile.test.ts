import { expect, test } from "vitest";
import { measure } from "../../../../src/engines/warm/baseline/profile.ts";
import { endedEarly, replied, testRecord } from "../scripted.ts";

test("reach comes from the run with probes, times from the run without, and inputs from both", () => {
  const probed = replied({ ms: 90, inputs: ["c", "a"], recording: { probes: [1], loops: { 1: 5 } } });
  const guarded = replied({ ms: 30, inputs: ["b", "a"], tests: ["z"], recording: { loops: { 1: 7 } } });
  expect(measure({ id: "a", skipIdle: true }, probed, guarded)).toEqual({
    id: "a",
    skipIdle: true,
    coverage: probed.reply.recording,
    untraceable: false,
    tests: [testRecord("z")],
    nondeterministic: false,
    inputs: ["a", "b", "c"],
    limits: { loops: { 1: 7 }, idleIsHang: true },
    firstMs: 90,
    ms: 30,
    overheadMs: 26,
  });
});

test.each([
  [{ recording: { nondeterministic: true } }, { nondeterministic: true }],
  [{ recording: { wentIdle: true } }, { limits: { idleIsHang: false } }],
  [{ inputs: undefined }, { untraceable: true, inputs: undefined }],
  [
    { tests: [testRecord("x", { nondeterministic: true }), "y"] },
    { tests: [{ nondeterministic: true }, { nondeterministic: false }] },
  ],
])("what either run shows holds for the unit: %j", (shown, expected) => {
  expect(measure({ id: "a", skipIdle: true }, replied(shown), replied())).toMatchObject(expected);
  expect(measure({ id: "a", skipIdle: true }, replied(), replied(shown))).toMatchObject(expected);
});

test("runs that ended early show no tests, and may have reached anything", () => {
  expect(measure({ id: "a", skipIdle: true }, endedEarly("died"), endedEarly("died"))).toMatchObject({
    untraceable: true,
    tests: [],
    overheadMs: 10,
  });
});

test("a file that the two runs leave differently varies", () => {
  const first = replied({ files: { left: { same: "1", log: "1" }, touched: ["a", "b"] } });
  const left = { same: "1", log: "2" };
  const second = replied({ files: { left, touched: ["b", "c"] } });
  expect(measure({ id: "a", skipIdle: true }, first, second).files).toEqual({
    left,
    touched: ["a", "b", "c"],
    varying: ["log"],
  });
  expect(measure({ id: "a", skipIdle: true }, replied(), second).files).toEqual({
    left,
    touched: ["b", "c"],
    varying: ["same", "log"],
  });
});
