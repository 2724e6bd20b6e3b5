// Stand-ins for processes and time. Each follows a script, and writes down what it was asked to do.
import { emptyRecording } from "../../src/runtime/core/protocol.ts";
import { testOf } from "../../src/runtime/core/test-id.ts";

export const idOf = (name, file = "a.test.ts") => `${file}\0${name}\0${0}`;
export const nameOf = (id) => testOf(id).name;

export const testRecord = (name, extra = {}) => ({
  id: idOf(name),
  ms: 1,
  probes: [],
  nondeterministic: false,
  ...extra,
});

export const mutantOf = (checksum, extra = {}) => ({
  checksum,
  file: "src/a.ts",
  start: 0,
  replacement: "x",
  ...extra,
});

export function profile(id, tests = [], extra = {}) {
  return {
    id,
    mode: "warm",
    coverage: emptyRecording(),
    untraceable: false,
    tests: tests.map((test) => (typeof test === "string" ? testRecord(test) : test)),
    nondeterministic: false,
    inputs: [id],
    skipIdle: true,
    ms: 10,
    skippedMs: 0,
    ...extra,
  };
}

/** A failure of the named test, or without a name one outside any test. */
export const fails = (name, extra = {}) => ({
  cause: "failed",
  message: "no",
  test: name && idOf(name),
  ...extra,
});

/** Time passes only when a test moves it. A sleep is noted, and ends when the test calls `wake`. */
export function fakeClock() {
  const clock = {
    time: 5000,
    sleeps: [],
    now: () => clock.time,
    sleep: (ms) => new Promise((wake) => clock.sleeps.push({ ms, wake })),
  };
  return clock;
}

export function fakeLog() {
  const lines = { warn: [], info: [], verbose: [], debug: [] };
  const writers = Object.keys(lines).map((level) => [level, (line) => lines[level].push(line)]);
  return { lines, ...Object.fromEntries(writers) };
}

/** A script that gives these answers in turn, and the last from then on. */
export function inTurn(...answers) {
  return () => (answers.length > 1 ? answers.shift() : answers[0]);
}

export const startupOf = (extra = {}) => ({
  probes: [],
  inputs: [],
  configFiles: [],
  readByProcesses: new Map(),
  services: [],
  ...extra,
});

export function factsWith(profiles, extra = {}) {
  return {
    profiles,
    leftOut: 0,
    startup: startupOf(),
    flaky: new Set(),
    skipped: new Set(),
    kinds: new Map(),
    ...extra,
  };
}

/** A run in which the tests in `failing` fail. An undefined name there is a failure outside any test. */
export function replied({ failing = [], tests = ["x", "y"], ms = 10, recording = {}, ...extra } = {}) {
  return {
    ms,
    reply: {
      failures: failing.map((name) => ({ test: name && idOf(name), message: "It broke.\nat a.ts" })),
      insideTestsMs: 4,
      inputs: ["src/a.ts"],
      recording: {
        ...emptyRecording(),
        tests: tests.map((test) => (typeof test === "string" ? testRecord(test) : test)),
        ...recording,
      },
      ...extra,
    },
  };
}

export const endedEarly = (cause, message = "It ended.") => ({ ms: 10, earlyEnd: { cause, message } });

export const texts = {
  instrumented: new Map([["src/a.ts", Buffer.from("probed")]]),
  originals: new Map([["src/a.ts", Buffer.from("original")]]),
  edited: ({ checksum, file }, exact) => ({
    file,
    probes: [0, 0],
    bytes: Buffer.from(`${checksum}${exact ? " exact" : ""}`),
  }),
  /** A mutant's `start` is its probe, and its `differs` its switch. */
  placed: ({ file, start, differs, actsOnLoad = false }) => ({
    probe: start,
    differs,
    switch: differs === undefined ? undefined : { file, id: differs, probe: differs },
    actsOnLoad,
  }),
};

const textIn = (view) => String(view.edited?.bytes ?? view.all.get("src/a.ts"));

/** A worker without a process. `run` gives each run's result, and `calls` gets a line for each call. */
export function scriptedWorker({
  run = () => replied(),
  start,
  startup,
  unrelated = [],
  calls = [],
  name = "",
} = {}) {
  return {
    calls,
    ran: new Set(),
    admitted: new Set(),
    stop: async () => void calls.push(`${name}stop`),
    startup: async () => (startup ? startup() : startupOf()),
    unrelated: async ({ units }) => units.filter((id) => unrelated.includes(id)),
    async start(view) {
      calls.push(`${name}start ${textIn(view)}`);
      return start?.() ?? { units: [{ id: "a.test.ts" }] };
    },
    async run(view, request) {
      if (calls.length > 5000) throw new Error("The runs do not end.");
      calls.push(`${name}${textIn(view)} ${request.unit}`);
      return run({ unit: request.unit, text: textIn(view), request });
    },
  };
}

export const green = { passed: true, durationMs: 7, output: "", services: [] };
export const red = (output = " FAIL  a.test.ts > x") => ({ passed: false, durationMs: 9, output });

/** A `BaselineSetup` on scripted workers. With more than one, each line of `calls` starts with its worker's number. */
export function scriptedSetup({
  plain = () => green,
  workers = 1,
  runMs = 1000,
  run,
  start,
  startup,
  unrelated,
  ...extra
} = {}) {
  const [calls, progress, clock] = [[], [], fakeClock()];
  async function timed(request) {
    clock.time += runMs;
    return structuredClone((await run?.(request)) ?? replied());
  }
  return {
    calls,
    progress,
    suite: { command: "npm test", dir: "." },
    workers: Array.from({ length: workers }, (_, index) =>
      scriptedWorker({ run: timed, start, startup, unrelated, calls, name: workers > 1 ? `${index}: ` : "" }),
    ),
    texts,
    runPlain: async () => (calls.push("plain"), plain()),
    job: { targets: ["src/a.ts"], outputs: [], implicit: [] },
    realTime: false,
    names: () => false,
    skipFailingTests: false,
    all: (jobs) => Promise.all(jobs),
    clock,
    log: fakeLog(),
    onProgress: (done, total) => progress.push(`${done}/${total}`),
    ...extra,
  };
}

/** Resolves once all scripted work that can go on has done so. */
export const settled = () => new Promise((resolve) => setImmediate(resolve));

export const times = (count, ...lines) => Array.from({ length: count }, () => lines).flat();
