import type { RunnerName } from "../model/options.ts";
import { angular } from "./angular/descriptor.ts";
import { bun } from "./bun/descriptor.ts";
import type { Descriptor, RunnerPackage } from "./host/descriptor.ts";
import { jest } from "./jest/descriptor.ts";
import { mocha } from "./mocha/descriptor.ts";
import { node } from "./node-test/descriptor.ts";
import { vitest } from "./vitest/descriptor.ts";

export const runners: Record<Exclude<RunnerName, "command">, Descriptor> = {
  vitest,
  jest,
  mocha,
  node,
  bun,
  angular,
};

export const descriptorOf = (runner: RunnerName): Descriptor | undefined =>
  runner === "command" ? undefined : runners[runner];

export const runnerPackages: RunnerPackage[] = Object.values(runners).flatMap(
  (runner) => runner.package ?? [],
);
