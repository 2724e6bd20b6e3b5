// Fails when an import runs up the layers, or two folders import each other.
import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { layoutFaults } from "./layout/rules.ts";

const files = globSync(["src/**/*.ts", "mutators/**/*.ts"]).sort();
const faults = layoutFaults(new Map(files.map((file) => [file, readFileSync(file, "utf8")])));
for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exitCode = 1;
