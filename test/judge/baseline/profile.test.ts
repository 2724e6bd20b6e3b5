import { expect, test } from "vitest";
import { measure } from "../../../src/judge/baseline/profile.ts";
import { endedEarly, replied } from "../scripted.ts";

test("a unit that has met another clock keeps real time, and one whose inputs are unknown is untraceable", () => {
  const measured = (extra) => measure({ id: "a", skipIdle: true }, replied(extra));
  expect(measured({ inputs: ["c", "a"] })).toMatchObject({
    skipIdle: true,
    untraceable: false,
    inputs: ["a", "c"],
  });
  expect(measured({ metOutside: true, inputs: undefined })).toMatchObject({
    skipIdle: false,
    untraceable: true,
  });
});

test("runs that ended early show no tests, and may have reached anything", () => {
  expect(measure({ id: "a", skipIdle: true }, endedEarly("died"), endedEarly("died"))).toMatchObject({
    untraceable: true,
    tests: [],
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
