// What a child must do, so that the tests cannot tell it from a process of its own.
import crypto from "node:crypto";
import { Worker } from "node:worker_threads";
import { intercept } from "../core/intercept.ts";

const { bigint: nanoseconds } = process.hrtime;

let shift = 0;

/** Children would all draw the same numbers, so a test that fails by chance would fail each time. */
export function drawAnew(): void {
  shift = Number(nanoseconds() % 1_000_003n) / 1_000_003;
}

export function varyRandomOf(realm: typeof globalThis): void {
  const { random: drawn } = realm.Math;
  realm.Math.random = function random() {
    return (drawn() + shift) % 1;
  };
}

/** Node makes UUIDs ahead, and a child would hand out the same ones as its parent. */
export function varyUuids(): void {
  intercept(crypto, "randomUUID", (proceed, [options]) =>
    proceed([options ?? { disableEntropyCache: true }]),
  );
}

/**
 * For a child that goes on in the middle of a run. The tests may have noted `process.pid`, so that stays. `onThread`
 * is called when it talks to a thread, such as a loader's. One from before the fork would never answer.
 */
export function standInForParent(pid: number, onThread: () => void): void {
  const parent = process.pid;
  intercept(process, "_kill", (proceed, [target, signal]) =>
    proceed([target === parent ? pid : target, signal]),
  );
  intercept(Worker.prototype, "postMessage", onThread);
}
