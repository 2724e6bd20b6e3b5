import { join, posix } from "node:path";
import type { Project } from "../../model/project.ts";
import { readText } from "../../model/source.ts";
import { packageOf } from "../../project/find.ts";
import { orElse } from "../../util/disk.ts";
import { below, foldersOf, isSourceName } from "./paths.ts";

const testName =
  /\.(test|spec|test-d|spec-d|e2e|(e2e|int|integration|unit)-(spec|test)|cy|bench|stories)\.\w+$/;
const helperName =
  /^(tests?[-_.]?(setup|utils?|helpers?)|setup[-_.]?(tests?|jest|vitest)|(jest|vitest)[-_.]?setup)\./i;
/** Tests have such names, but so do sources like ab-test.ts. */
const possibleTestName = /(^|[-_.])(test|spec)s?[-_.]|(Test|Spec)s?\./;
const testCode = /^(await )?(describe|suite|it|test)(\.\w+)*\(\s*["'`[]|(from |require\()["']node:test["']/m;

const helperFolder = /^__(tests?|mocks?|fixtures?|snapshots|helpers?|stubs?|testfixtures|testutils)__$/;
const testFolder = /^(tests?|e2e|test[-_]?(utils|helpers))$/;
/** Folders that serve tests in most projects, and the product in some. */
const possibleHelperFolder = /^(testing|mocks?|fixtures?|__\w*tests?__)$/;
const topTestFolder = /^(tests?|specs?|e2e|cypress)$/;
const dataFolder = /^(fixtures?|test[-_]?data|snapshots|mocks|__\w+__)$/;

const dataName = /^(?!package|[jt]sconfig).*\.(json[5cl]?|ya?ml|toml|[ct]sv|xml|txt)$/;

const declarationName = /\.d\.([cm]?ts|\w+\.ts)$/;
const toolConfigName =
  /^(\..*rc\.\w+$|(gulp|grunt)file\.|(vite|vitest|jest|babel|webpack|rollup|eslint|prettier|playwright|cypress|karma|postcss|tailwind|tsup|next|nuxt|svelte|stryker|mutest)\.(.+\.)?(config|conf|workspace)\.)/i;
/** Deeper in a package, a name like database.config.ts is the application's own code. */
const topConfigName = /^\.|\.(config|conf)\./;

/**
 * Why a file is never mutated, whichever target names it; undefined for a source. A folder such as src/commands/test
 * may hold sources, so it counts as tests only when it lies below `base`, where the target starts.
 */
export function reasonToLeaveOut(project: Project, file: string, base: string): string | undefined {
  const name = posix.basename(file);
  if (!isSourceName(name)) return "not a source file";
  if (declarationName.test(name)) return "a declaration file";
  if (belongsToTests(project, file, base)) return "test code";
  const atTop = posix.dirname(file) === packageOf(project, file).dir;
  return toolConfigName.test(name) || (atTop && topConfigName.test(name)) ? "a tool's config" : undefined;
}

/** A test, a helper, a snapshot or test data. The file may have been deleted. */
export function isTestSupport(project: Project, file: string): boolean {
  return (
    belongsToTests(project, file, ".") ||
    file.endsWith(".snap") ||
    (dataName.test(posix.basename(file)) && isBesideCode(project, file)) ||
    foldersOf(file).some((name) => dataFolder.test(name) || name === "testing")
  );
}

export function isHelperFolder(name: string): boolean {
  return testFolder.test(name) || possibleHelperFolder.test(name);
}

export const hasTestName = (file: string): boolean => testName.test(file);

export function declaresTests(text: string): boolean {
  return testCode.test(text);
}

/** At the top of a package, or in a hidden folder, a data file is a tool's. */
function isBesideCode(project: Project, file: string): boolean {
  const folders = foldersOf(below(packageOf(project, file).dir, file));
  return folders.length > 0 && !folders.some((name) => name.startsWith("."));
}

function belongsToTests(project: Project, file: string, base: string): boolean {
  const name = posix.basename(file);
  const { dir } = packageOf(project, file);
  const folders = foldersOf(below(dir, file));
  const foldersBelowBase = base.length > dir.length ? foldersOf(below(base, file)) : folders;
  return (
    testName.test(name) ||
    helperName.test(name) ||
    topTestFolder.test(folders[0] ?? "") ||
    folders.some((folder) => helperFolder.test(folder)) ||
    foldersBelowBase.some((folder) => testFolder.test(folder)) ||
    (possibleTestName.test(name) && isSourceName(name) && mayDeclareTests(join(project.root, file)))
  );
}

function mayDeclareTests(path: string): boolean {
  return orElse(() => declaresTests(readText(path)), true);
}
