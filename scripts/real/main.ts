// Sets up the real projects, and checks that each compiles and passes its tests.
// Usage: npx jiti scripts/real/main.ts [names]
import { execaSync } from "execa";
import { usageError } from "../../src/util/errors.ts";
import { isRealName, realProjects } from "./projects.ts";
import { runScript } from "./script.ts";
import { setUpNode, setUpProject } from "./set-up.ts";

function passes(cwd: string, args: string[]): boolean {
  const { failed, all } = execaSync("npm", args, { cwd, reject: false, all: true });
  console.log(`${cwd}: npm ${args.join(" ")} ${failed ? `failed\n${all}` : "passed"}`);
  return !failed;
}

await runScript((args) => {
  const known = Object.keys(realProjects);
  const names = args.length > 0 ? args : known;
  if (!names.every(isRealName)) {
    throw usageError(`Unknown project in "${names.join(" ")}". Choose from: ${known.join(", ")}.`);
  }
  const results = names.flatMap((name) => {
    const dir = setUpProject(name);
    return [passes(dir, ["exec", "--no", "tsc"]), passes(dir, ["run", realProjects[name].testsOnly])];
  });
  console.log(`Node 24: ${setUpNode(24)}`);
  return results.every(Boolean);
});
