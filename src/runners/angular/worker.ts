// The worker script for Angular's unit-test builder, which bundles the sources in memory and gives them to Vitest.

import { join, resolve } from "node:path";
import { emptyReply, type RunRequest, type Step } from "../../runtime/core/protocol.ts";
import { projectPath } from "../../runtime/trace/io.ts";
import { pathFrom } from "../../util/paths.ts";
import { warmFramework } from "../host/framework.ts";
import { withTmp } from "../host/own-tmp.ts";
import { openNamed } from "../host/refusal.ts";
import { type Framework, serve, type Start } from "../host/serve.ts";
import { vitestPackage } from "../vitest/descriptor.ts";
import { hostVitest } from "../vitest/host.ts";
import { ownFiles } from "../vitest/link.ts";
import { apiOf, createVitest } from "../vitest/load.ts";
import { startBuilder } from "./builder.ts";
import { refuseOtherBuilders } from "./workspace.ts";

async function open(start: Start): Promise<Framework> {
  const { root } = start;
  refuseOtherBuilders(start.suite.args);
  const installed = warmFramework(vitestPackage);
  const builder = await withTmp(start.ownTmp, () => startBuilder(start.suite.args));
  const { workspaceRoot, buildResultFiles: outputs, testFileToEntryPoint: entries } = builder;
  const vitest = await createVitest(await apiOf(installed), start, ...builder.vitestArguments);
  const framework = await hostVitest(start, installed, { vitest, filter: [] });
  const fileOf = (path: string): string[] => [projectPath(root, resolve(workspaceRoot, path)) ?? []].flat();
  const inputs = (): string[] => [...builder.inputs].flatMap(fileOf);
  let failure: string | undefined;

  function sourcesIn(output: string): string[] {
    const map = outputs.get(`${output}.map`)?.contents;
    return map ? (JSON.parse(new TextDecoder().decode(map)).sources as string[]).flatMap(fileOf) : [];
  }

  /** A run loads bundles, which stand for their sources. An input that no bundle names, such as a style sheet, may be in any. */
  function withSources(step: Step): Step {
    const loaded = "done" in step && "failures" in step.done ? step.done.inputs : undefined;
    if (!loaded) return step;
    const named = new Set([...outputs.keys()].flatMap(sourcesIn));
    const bundles = loaded.map((file) => {
      const entry = entries.get(join(root, file).replaceAll("\\", "/"));
      return entry ? `${entry}.js` : pathFrom(workspaceRoot, join(root, file));
    });
    loaded.push(...bundles.flatMap(sourcesIn), ...inputs().filter((file) => !named.has(file)));
    return step;
  }

  async function run(request: RunRequest): Promise<Step> {
    const changed = request.changed.map((file) => join(root, file));
    const built = changed.some((path) => builder.inputs.has(path))
      ? await builder.rebuild(changed)
      : undefined;
    if (built) failure = "failure" in built ? built.failure : undefined;
    if (failure !== undefined) return { done: emptyReply([{ message: `The build failed: ${failure}` }]) };
    const bundles = Array.isArray(built) ? [...built, ...entries.keys()].flatMap(fileOf) : [];
    const step = await framework.run({ ...request, changed: [...request.changed, ...bundles] });
    return request.record ? withSources(step) : step;
  }

  // Any input can fail the build, and with it every test file.
  return {
    ...framework,
    entries: undefined,
    saved: () => false,
    configFiles: () => [...(framework.configFiles?.() ?? []), ...builder.inputs],
    run,
  };
}

serve({
  open: (start) => openNamed("Angular's builder", () => open(start)),
  ownFiles: new RegExp(
    `${ownFiles.source}|/node_modules/(@angular(-devkit)?/(build|cli|compiler-cli|core|architect)|piscina|typescript)/`,
  ),
});
