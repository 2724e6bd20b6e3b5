// Runs a command as on a Linux that lacks some system calls. Plain JavaScript, so that it starts with no set-up.
// Usage: node without.cjs <namespaces,landlock,seccomp> <program> [arguments]
const { spawnSync } = require("node:child_process");
const koffi = require("koffi");

const [lacking, program, ...args] = process.argv.slice(2);
const isArm = process.arch === "arm64";
const calls = {
  namespaces: isArm ? [97, 268, 435] : [272, 308, 435],
  landlock: [444],
  seccomp: [isArm ? 277 : 317],
};
const [FAIL, ALLOW, CLONE, CLONE_NEWUSER] = [0x5_0026, 0x7fff_0000, isArm ? 220 : 56, 0x1000_0000];

const instructions = [
  [0x20, 0, 0, 0],
  ...lacking.split(",").flatMap((name) =>
    calls[name].flatMap((call) => [
      [0x15, 0, 1, call],
      [6, 0, 0, FAIL],
    ]),
  ),
  ...(lacking.includes("namespaces")
    ? [
        [0x15, 0, 3, CLONE],
        [0x20, 0, 0, 16],
        [0x45, 0, 1, CLONE_NEWUSER],
        [6, 0, 0, FAIL],
      ]
    : []),
  [6, 0, 0, ALLOW],
];
const filter = new Uint32Array(
  instructions.flatMap(([code, yes, no, k]) => [code | (yes << 16) | (no << 24), k]),
);
const header = new BigUint64Array([BigInt(instructions.length), koffi.address(filter)]);
const prctl = koffi.load(null).func("int prctl(int, long, long, long, long)");
if (prctl(38, 1, 0, 0, 0) !== 0 || prctl(22, 2, koffi.address(header), 0, 0) !== 0)
  throw new Error("No filter.");
process.exitCode = spawnSync(program, args, { stdio: "inherit" }).status ?? 1;
