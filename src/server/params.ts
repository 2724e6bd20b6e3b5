// What a client may ask, and which mutants it means by that.
import { resolve } from "node:path";
import { JSONRPCErrorCode, JSONRPCErrorException } from "json-rpc-2.0";
import * as v from "valibot";
import type { Mutant, Position } from "../model/mutant.ts";
import { isWithin } from "../mutants/targets/paths.ts";
import type { Selection } from "../session/session.ts";
import { realPathOf, statOf } from "../util/disk.ts";
import { foldersUp, pathFrom } from "../util/paths.ts";

const position = v.object({ line: v.number(), column: v.number() });
const location = v.object({ start: position, end: position });
const files = v.nullish(v.array(v.object({ path: v.string(), range: v.nullish(location) })));
const mutant = v.object({
  id: v.string(),
  location,
  mutatorName: v.string(),
  replacement: v.nullish(v.string()),
});

export const configureParams = v.object({ configFilePath: v.nullish(v.string()) });
export const discoverParams = v.object({ files });
export const mutationTestParams = v.object({
  files,
  mutants: v.nullish(v.record(v.string(), v.object({ mutants: v.array(mutant) }))),
});

export type Asked = v.InferOutput<typeof mutationTestParams>;

export function readParams<Schema extends v.GenericSchema>(
  schema: Schema,
  params: unknown,
): v.InferOutput<Schema> {
  const invalid = (where: string, message: string): Error =>
    new JSONRPCErrorException(`Invalid ${where}: ${message}.`, JSONRPCErrorCode.InvalidParams);
  if (Array.isArray(params)) throw invalid("params", "they must be given by name");
  const read = v.safeParse(schema, params ?? {});
  if (read.success) return read.output;
  const [issue] = read.issues;
  throw invalid(["params", v.getDotPath(issue) ?? []].flat().join("."), issue.message);
}

const compare = (a: Position, b: Position): number => a.line - b.line || a.column - b.column;

function isSame(
  own: Mutant,
  { id, location: { start, end }, mutatorName, replacement }: v.InferOutput<typeof mutant>,
): boolean {
  const isInPlace = compare(own.location.start, start) === 0 && compare(own.location.end, end) === 0;
  return id === own.checksum || (isInPlace && mutatorName === own.mutator && replacement === own.replacement);
}

/** Undefined for all. Paths are absolute or from `cwd`, and one that names no target selects nothing. */
export function selectionOf(asked: Asked, root: string, cwd: string): Selection | undefined {
  function fromRoot(path: string): string {
    // The editor extension gives paths from its workspace, also when it has started the server in a folder below that.
    const meant = foldersUp(cwd)
      .map((dir) => resolve(dir, path))
      .find((each, up) => statOf(each) && (up === 0 || isWithin(cwd, each) || isWithin(each, cwd)));
    const real = realPathOf(meant ?? resolve(cwd, path));
    return isWithin(real, root) ? "." : pathFrom(root, real);
  }
  const wanted: { path: string; takes(mutant: Mutant): boolean }[] | undefined = asked.mutants
    ? Object.entries(asked.mutants).map(([path, { mutants }]) => ({
        path: fromRoot(path),
        takes: (own) => mutants.some((each) => isSame(own, each)),
      }))
    : asked.files?.map(({ path, range }) => ({
        path: fromRoot(path),
        takes: ({ location: { start, end } }) =>
          !range || (compare(range.start, start) <= 0 && compare(end, range.end) <= 0),
      }));
  return (
    wanted && {
      files: (file) => wanted.some(({ path }) => isWithin(path, file)),
      mutants: (own) => wanted.some(({ path, takes }) => isWithin(path, own.file) && takes(own)),
    }
  );
}
