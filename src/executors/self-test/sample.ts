// The tiny project of the self-test, and the faults that are put into it.

import type { Files, SampleRecipe } from "../../runners/host/descriptor.ts";
import { probeGlobal } from "../../runtime/probes/names.ts";

export interface Fault {
  /** What a run should see, as in "a failed assertion". */
  name: string;
  /** The one file that differs from the sample's. */
  file: string;
  text: string;
  /** Whether a framework is free to let it pass. */
  mayPass?: boolean;
}

export interface Sample {
  files: Files;
  faults: Fault[];
  /** A test file that hits probe 0, then uses what a fork could break, and fails if switch 1 is on. */
  forking: Pick<Fault, "file" | "text">;
  /** The arguments for Node that make a plain run. */
  plainRun: string[];
}

/** In the message of every fault, so that a run which fails for some other reason can be told apart. */
export const faultMark = "planted by the self-test";

/** Work on the thread pool, a timer, WebAssembly, a collection of garbage, and an idle event loop. */
const afterFork = `${probeGlobal}.mutestHit(0);
  const { getBuiltinModule } = process;
  await getBuiltinModule("fs").promises.readFile("package.json");
  await new Promise((done) => getBuiltinModule("zlib").gzip("text", done));
  await WebAssembly.compile(new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0]));
  getBuiltinModule("v8").setFlagsFromString("--expose-gc");
  getBuiltinModule("vm").runInNewContext("gc()");
  await new Promise((done) => setTimeout(done, 50));
  assert.ok(!${probeGlobal}.mutestOn(1, 1), mark);`;

export function sampleFor({ config, plainRun, testFile, head, modules }: SampleRecipe): Sample {
  const tests = (statement: string): string => `${head}
const mark = "${faultMark}";
it("works", async () => {
  for (const value of values) assert.ok(value === 1, mark);
  ${statement}
  await new Promise((resolve) => setTimeout(resolve, 1));
});
`;
  const exporting = (value: number): [string, string][] =>
    Object.entries(modules).map(([file, start]) => [file, `${start} ${value};\n`]);

  return {
    plainRun,
    forking: { file: testFile, text: tests(afterFork) },
    files: { "package.json": "{}", ...config, ...Object.fromEntries(exporting(1)), [testFile]: tests("") },
    faults: [
      ...exporting(2).map(([file, text]) => ({ name: `an edited module (${file})`, file, text })),
      { name: "a failed assertion", file: testFile, text: tests("assert.ok(false, mark);") },
      {
        name: "an unhandled rejection",
        file: testFile,
        text: tests("Promise.reject(new Error(mark));"),
        mayPass: true,
      },
    ],
  };
}
