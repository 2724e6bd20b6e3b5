// Sets up the real projects, and checks that each compiles and passes its tests.
// Usage: npx jiti scripts/real/main.ts [names]
import { execaSync } from "execa";
import { isRealName, realProjects } from "./projects.ts";
import { setUpNode24, setUpProject } from "./set-up.ts";

const known = Object.keys(realProjects);
const names = process.argv.length > 2 ? process.argv.slice(2) : known;
if (!names.every(isRealName)) {
  console.error(`Unknown project in "${names.join(" ")}". Choose from: ${known.join(", ")}.`);
  process.exit(2);
}

for (const name of names) {
  const cwd = setUpProject(name);
  for (const args of [
    ["exec", "--no", "tsc"],
    ["run", realProjects[name].testsOnly],
  ]) {
    const { failed, all } = execaSync("npm", args, { cwd, reject: false, all: true });
    console.log(`${cwd}: npm ${args.join(" ")} ${failed ? `failed\n${all}` : "passed"}`);
    if (failed) process.exitCode = 1;
  }
}
console.log(`Node 24: ${setUpNode24()}`);
