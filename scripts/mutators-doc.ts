// Writes docs/mutators.md from the mutators and scripts/mutants/examples.ts.
import { writeFileSync } from "node:fs";
import { mutatorReference } from "./mutants/reference.ts";

writeFileSync(new URL("../docs/mutators.md", import.meta.url), mutatorReference());
