export { type ListOptions, listMutants, type RunOptions, run } from "./api/api.ts";
export type { Mutant, MutantList, Results, TestedMutant } from "./api/results.ts";
export {
  type Config,
  defineConfig,
  type Edit,
  type Mutator,
  Node,
  replace,
  SyntaxKind,
} from "./config/authoring.ts";
export { MutestError } from "./util/errors.ts";
