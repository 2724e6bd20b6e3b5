// Turns the compiler's types into the shapes of values that can be made up.
import { ts } from "ts-morph";
import type { Field, Shape } from "../../runtime/core/study.ts";

const { TypeFlags: Is } = ts;
const deepest = 4;
const mostFields = 40;

export interface Types {
  checker: ts.TypeChecker;
  /** The names that a call may use. */
  names: ReadonlySet<string>;
}

const code = (text: string): Shape => ({ kind: "code", code: text });
const anyOf = (shapes: Shape[]): Shape | undefined =>
  shapes.length > 1 ? { kind: "union", of: shapes } : shapes[0];

const PRIMITIVES: [ts.TypeFlags, Shape][] = [
  [Is.Any | Is.Unknown, { kind: "any" }],
  [Is.String, { kind: "string" }],
  [Is.Number, { kind: "number" }],
  [Is.BigInt, { kind: "bigint" }],
  [Is.Null, code("null")],
  [Is.Undefined | Is.Void, code("undefined")],
  [Is.NonPrimitive, { kind: "record", of: { kind: "any" } }],
];

const BUILT_IN: Record<string, Shape> = {
  Date: { kind: "date" },
  RegExp: anyOf([code("/a/"), code("/^b/g")])!,
  Error: code('new Error("failed")'),
};

/** Undefined when a field that must be there cannot be made. */
function fieldsOf(fields: { name: string; shape?: Shape; isOptional: boolean }[]): Field[] | undefined {
  return fields.every(({ shape, isOptional }) => shape || isOptional)
    ? fields.filter((each): each is Field => !!each.shape)
    : undefined;
}

function objectShape(types: Types, type: ts.Type, depth: number): Shape | undefined {
  const { checker } = types;
  const inner = (each: ts.Type | undefined): Shape | undefined => each && shapeOf(types, each, depth + 1);
  const holding = (
    kind: "array" | "set" | "record" | "map" | "callback",
    each?: ts.Type,
  ): Shape | undefined => {
    const of = inner(each);
    return of ? { kind, of } : kind === "array" ? code("[]") : undefined;
  };
  const name = type.getSymbol()?.name ?? "";
  const parts = (type as ts.TypeReference).target ? checker.getTypeArguments(type as ts.TypeReference) : [];
  if (Object.hasOwn(BUILT_IN, name)) return BUILT_IN[name];
  if (checker.isTupleType(type)) {
    const fields = fieldsOf(
      parts.map((each, at) => ({ name: String(at), shape: inner(each), isOptional: false })),
    );
    return fields && { kind: "tuple", fields };
  }
  if (checker.isArrayType(type) || /^(Iterable|ArrayLike)$/.test(name)) return holding("array", parts[0]);
  if (/^(Readonly)?Set$/.test(name)) return holding("set", parts[0]);
  if (/^(Readonly)?Map$/.test(name))
    return parts[0]!.flags & Is.String ? holding("map", parts[1]) : code("new Map()");
  const [signature] = type.getCallSignatures();
  if (signature) return holding("callback", signature.getReturnType());

  const properties = type.getProperties();
  if (properties.length === 0 && type.getStringIndexType())
    return holding("record", type.getStringIndexType());
  if (type.isClass() || properties.length > mostFields) return undefined;
  const fields = fieldsOf(
    properties.map((each) => {
      const isOptional = (each.flags & ts.SymbolFlags.Optional) !== 0;
      const own = checker.getTypeOfSymbol(each);
      return { name: each.name, shape: inner(isOptional ? own.getNonNullableType() : own), isOptional };
    }),
  );
  return fields && { kind: "object", fields };
}

export function shapeOf(types: Types, type: ts.Type, depth = 0): Shape | undefined {
  const { checker, names } = types;
  if (depth > deepest) return undefined;
  if (type.isUnion()) return anyOf(type.types.flatMap((each) => shapeOf(types, each, depth) ?? []));
  if (type.flags & Is.EnumLiteral) {
    const text = checker.typeToString(type);
    return names.has(text.split(".")[0]!) ? code(text) : undefined;
  }
  if (type.flags & (Is.StringLiteral | Is.NumberLiteral | Is.BooleanLiteral))
    return code(checker.typeToString(type));
  // A name that does not resolve is `any` too, and says nothing of the values.
  if ((type as { intrinsicName?: string }).intrinsicName === "error") return undefined;
  const primitive = PRIMITIVES.find(([flags]) => type.flags & flags);
  if (primitive) return primitive[1];
  if (type.flags & Is.Instantiable) {
    const bound = checker.getBaseConstraintOfType(type);
    return bound && bound !== type
      ? shapeOf(types, bound, depth + 1)
      : anyOf([{ kind: "number" }, { kind: "string" }]);
  }
  if (type.isIntersection() && type.types.some((each) => !(each.flags & Is.Object))) return undefined;
  return type.flags & (Is.Object | Is.Intersection) ? objectShape(types, type, depth) : undefined;
}

/** Undefined when an argument that must be given cannot be made. */
export function parametersOf(types: Types, { parameters }: ts.Signature): Field[] | undefined {
  const fields: Field[] = [];
  for (const parameter of parameters) {
    const declaration = parameter.valueDeclaration;
    if (!declaration || !ts.isParameter(declaration)) return undefined;
    const isOptional = !!declaration.dotDotDotToken || types.checker.isOptionalParameter(declaration);
    const shape = shapeOf(types, types.checker.getTypeOfSymbol(parameter));
    if (!shape || (declaration.dotDotDotToken && shape.kind !== "array"))
      return isOptional ? fields : undefined;
    const { name } = parameter;
    if (declaration.dotDotDotToken && shape.kind === "array")
      fields.push(...Array.from({ length: 3 }, () => ({ name, shape: shape.of, isOptional })));
    else fields.push({ name, shape, isOptional });
  }
  return fields;
}
