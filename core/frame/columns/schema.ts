// Schemas as values, and the tree that printSchema prints.
import { parseSchema, parseType } from "../../sql/parser/index.js";
import { type DataType, type Field, typeName } from "../../sql/types.js";

/** A type: its SQL name such as `"array<double>"`, or a value such as `DoubleType()`. */
export type TypeLike = string | DataType | (() => DataType);

const TREE_NAMES: Partial<Record<DataType["kind"], string>> = {
  tinyint: "byte",
  smallint: "short",
  int: "integer",
  bigint: "long",
  image: "imagewrapper",
  array: "array",
  map: "map",
  struct: "struct",
};

export function toType(type: TypeLike): DataType {
  if (typeof type === "string") return parseType(type);
  const value = typeof type === "function" ? type() : type;
  if (typeof value?.kind === "string") return value;
  throw new TypeError('Expected a type, such as "double" or DoubleType().');
}

/** The fields of `"a INT, b STRING"` or of a StructType. */
export function toFields(schema: string | { readonly fields: readonly Field[] }): readonly Field[] {
  if (typeof schema === "string") return parseSchema(schema);
  if (Array.isArray(schema?.fields)) return schema.fields;
  throw new TypeError('Expected a schema, such as "id INT, name STRING" or a StructType.');
}

function branches(type: DataType): (readonly [name: string, type: DataType, note: string])[] {
  if (type.kind === "struct") return type.fields.map((field) => [field.name, field.type, " (nullable = true)"]);
  if (type.kind === "array") return [["element", type.element, " (containsNull = true)"]];
  if (type.kind !== "map") return [];
  return [
    ["key", type.key, ""],
    ["value", type.value, " (valueContainsNull = true)"],
  ];
}

function treeLines(parent: DataType, prefix: string, levels: number): string[] {
  if (levels < 1) return [];
  return branches(parent).flatMap(([name, type, note]) => [
    `${prefix}-- ${name}: ${TREE_NAMES[type.kind] ?? typeName(type)}${note}\n`,
    ...treeLines(type, `${prefix}    |`, levels - 1),
  ]);
}

/**
 * The names and types of a frame's columns, or of a struct's fields. Every field may hold NULL.
 * @example
 * (await sedona.range(3).schema()).fields; // [{ name: "id", type: { kind: "bigint" } }]
 */
export class Schema {
  readonly kind = "struct";

  constructor(readonly fields: readonly Field[]) {}

  /**
   * A schema with one more field.
   * @example
   * StructType().add("name", "string").add("shape", GeometryType());
   */
  add(name: string, type: TypeLike, _nullable?: boolean): Schema {
    return new Schema([...this.fields, { name, type: toType(type) }]);
  }

  /**
   * The fields' names, in order.
   * @example
   * (await sedona.range(3).schema()).fieldNames(); // ["id"]
   */
  fieldNames(): string[] {
    return this.fields.map((field) => field.name);
  }

  /**
   * The schema on one line.
   * @example
   * (await sedona.range(3).schema()).simpleString(); // "struct<id:bigint>"
   */
  simpleString(): string {
    return typeName(this);
  }

  /**
   * The text that `printSchema` prints, down to `level`.
   * @example
   * (await sedona.range(3).schema()).treeString(); // "root\n |-- id: long (nullable = true)\n"
   */
  treeString(level = 0): string {
    return `root\n${treeLines(this, " |", level > 0 ? level : Number.POSITIVE_INFINITY).join("")}`;
  }
}
