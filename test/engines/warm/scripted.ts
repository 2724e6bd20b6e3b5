// Stand-ins for processes and time. Each follows a script, and writes down what it was asked to do.
import { createKnowledge } from "../../../src/engines/warm/schedule/knowledge.ts";
import { emptyRecording } from "../../../src/worker/protocol.ts";
import { testOf } from "../../../src/worker/test-id.ts";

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
    limits: { loops: {}, idleIsHang: true },
    firstMs: 10,
    ms: 10,
    overheadMs: 1,
    ...extra,
  };
}

export const trialOf = (unit, names) => ({ unit, select: names?.map((name) => idOf(name)), exact: false });

/** `a` for a whole unit, and `a[x,y]` for some of its tests. */
export const showTrial = ({ unit, select }) => (select ? `${unit.id}[${select.map(nameOf)}]` : unit.id);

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

/** Gives a `TrialContext` whose `script` returns each run's failure. `calls` has a line for each run and renewal. */
export function scriptedContext(script, { runMs = 0, flaky = [], retained, files } = {}) {
  const [calls, clock] = [[], fakeClock()];
  let [generation, fresh] = [0, true];
  const executor = {
    generation: () => generation,
    isBloated: () => false,
    async renew() {
      calls.push("renew");
      if (!fresh) generation += 1;
      fresh = true;
    },
    async passesWithAll(unit, mutants) {
      calls.push(`${mutants.map(({ checksum }) => checksum).join("+")} ${unit.id}`);
      const failure = script({ trial: { unit }, fresh, generation, mutants });
      fresh = false;
      return !failure;
    },
    async run(trial, mutant, patient) {
      if (calls.length > 5000) throw new Error("The runs do not end.");
      calls.push(`${mutant?.checksum ?? "control"} ${showTrial(trial)}${patient ? " patient" : ""}`);
      const before = { trial, fresh, generation, files, retained: fresh ? undefined : retained?.(trial) };
      [fresh, clock.time] = [false, clock.time + runMs];
      return { ...before, inputs: [], failure: script({ ...before, mutant, patient }) };
    },
  };
  return { executor, calls, clock, knowledge: createKnowledge(flaky.map((name) => idOf(name))) };
}

export const startupOf = (extra = {}) => ({
  probes: [],
  inputs: [],
  configFiles: [],
  readByProcesses: new Map(),
  ...extra,
});

export function factsWith(profiles, extra = {}) {
  return {
    profiles,
    leftOut: 0,
    startup: startupOf(),
    flaky: new Set(),
    skipped: new Set(),
    staleFiles: new Set(),
    ...extra,
  };
}

/** A run in which the tests in `failing` fail. An undefined name there is a failure outside any test. */
export function replied({ failing = [], tests = ["x", "y"], ms = 10, recording = {}, ...extra } = {}) {
  return {
    ms,
    reply: {
      failures: failing.map((name) => ({ test: name && idOf(name), message: "It broke.\nat a.ts" })),
      testsRun: tests.length,
      insideTestsMs: 4,
      inputs: [],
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
  probed: new Map([["src/a.ts", Buffer.from("probed")]]),
  guarded: new Map([["src/a.ts", Buffer.from("guarded")]]),
  mutated: ({ checksum }, exact) => Buffer.from(`${checksum}${exact ? " exact" : ""}`),
  probeOf: ({ start }) => start,
  fileOf: (probe) => `src/${probe}.ts`,
  infectionOf: ({ infection }) => infection,
  actsOnLoad: () => false,
  isReachProbe: () => true,
};

const textIn = (view) => String(view.mutant?.bytes ?? view.all.get("src/a.ts"));

/** A worker without a process. `run` gives each run's result, and `calls` gets a line for each call. */
export function scriptedWorker({
  run = () => replied(),
  start,
  startup,
  unrelated = [],
  calls = [],
  name = "",
} = {}) {
  const ran = new Set();
  let generation = 0;
  function forget() {
    if (ran.size > 0) generation += 1;
    ran.clear();
  }
  return {
    calls,
    ran,
    generation: () => generation,
    isBloated: () => false,
    renew: () => (calls.push(`${name}renew`), forget()),
    stop: async () => (calls.push(`${name}stop`), forget()),
    startup: async () => (startup ? startup() : startupOf()),
    unrelated: async ({ units }) => units.filter((id) => unrelated.includes(id)),
    async start(view) {
      calls.push(`${name}start ${textIn(view)}`);
      forget();
      return start?.() ?? { units: [{ id: "a.test.ts" }] };
    },
    async run(view, request, limitMs) {
      if (calls.length > 5000) throw new Error("The runs do not end.");
      const [text, fresh] = [textIn(view), ran.size === 0];
      calls.push(`${name}${text} ${request.unit}`);
      ran.add(request.unit);
      const result = await run({ unit: request.unit, text, fresh, view, request, limitMs });
      if (result.earlyEnd || result.reply.contaminated) forget();
      return result;
    },
  };
}

export const green = { passed: true, durationMs: 7, output: "" };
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
  reachesNothing = [],
  ...extra
} = {}) {
  const [calls, progress, clock] = [[], [], fakeClock()];
  async function timed(request) {
    clock.time += runMs;
    const result = structuredClone((await run?.(request)) ?? replied());
    const hits = result.reply?.recording.probes;
    if (request.text === "probed" && hits?.length === 0 && !reachesNothing.includes(request.unit))
      hits.push(0);
    return result;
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
