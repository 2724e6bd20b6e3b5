// What a config and a custom mutator import from "mutest".
export { Node, SyntaxKind } from "ts-morph";
export { type Edit, type Mutator, replace } from "../model/mutator.ts";
export { type Config, defineConfig } from "./config.ts";
