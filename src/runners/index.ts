import type { RunnerName } from "../model/options.ts";
import type { Descriptor, RunnerPackage } from "./host/descriptor.ts";
import { jest } from "./jest/descriptor.ts";
import { mocha } from "./mocha/descriptor.ts";
import { node } from "./node-test/descriptor.ts";
import { vitest } from "./vitest/descriptor.ts";

export type WarmRunner = Exclude<RunnerName, "command">;

export const runners: Record<WarmRunner, Descriptor> = { vitest, jest, mocha, node };

export const runnerPackages: RunnerPackage[] = Object.values(runners).flatMap(
  (runner) => runner.package ?? [],
);
