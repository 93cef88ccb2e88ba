// How each Spark type is held in DuckDB.
import { type DataType, INT, isSpatial, type StructType, structOf, VOID } from "../../sql/types.js";
import { quoteName } from "./quote.js";

const PIXEL_STRUCT = structOf(["x", "y", "resolutionX", "resolutionY"].map((name) => ({ name, type: INT })));
const EMPTY_STRUCT = structOf([{ name: "nothing", type: VOID }]);

const LEAF_TYPES = {
  void: "INTEGER",
  boolean: "BOOLEAN",
  tinyint: "TINYINT",
  smallint: "SMALLINT",
  int: "INTEGER",
  bigint: "BIGINT",
  float: "FLOAT",
  double: "DOUBLE",
  string: "VARCHAR",
  binary: "BLOB",
  image: "BLOB",
  date: "DATE",
  timestamp: "TIMESTAMP",
  timestamp_ntz: "TIMESTAMP",
  interval: "INTERVAL",
  geometry: "GEOMETRY",
  geography: "GEOMETRY",
} as const;

/** The struct that holds a value of this type, where one does. */
export function structForm(type: DataType): StructType | undefined {
  if (type.kind === "struct") return type.fields.length > 0 ? type : EMPTY_STRUCT;
  if (type.kind === "pixel") return PIXEL_STRUCT;
  if (!isSpatial(type) || type.srid !== "varies") return undefined;
  return structOf([
    { name: "shape", type: { kind: type.kind, srid: 0 } },
    { name: "srid", type: INT },
  ]);
}

/** DuckDB refuses field names that are empty or differ only in case. Spark allows both. */
export function fieldNames({ fields }: StructType): string[] {
  const seen = new Set<string>();
  return fields.map(({ name }) => {
    let unique = name || "_";
    while (seen.has(unique.toLowerCase())) unique += "_";
    seen.add(unique.toLowerCase());
    return unique;
  });
}

export function typeSql(type: DataType): string {
  const struct = structForm(type);
  if (struct) {
    const fields = fieldNames(struct).map((name, i) => `${quoteName(name)} ${typeSql(struct.fields[i]!.type)}`);
    return `STRUCT(${fields.join(", ")})`;
  }
  if (type.kind === "decimal") return `DECIMAL(${type.precision},${type.scale})`;
  if (type.kind === "array") return `${typeSql(type.element)}[]`;
  if (type.kind === "map") return `MAP(${typeSql(type.key)}, ${typeSql(type.value)})`;
  return LEAF_TYPES[type.kind as keyof typeof LEAF_TYPES];
}

export function fieldSql(sql: string, type: DataType, index: number): string {
  return `(${sql}).${quoteName(fieldNames(structForm(type)!)[index]!)}`;
}

export function structSql(fields: readonly string[], type: DataType): string {
  const names = fieldNames(structForm(type)!);
  return `struct_pack(${names.map((name, i) => `${quoteName(name)} := ${fields[i] ?? "CAST(NULL AS INTEGER)"}`).join(", ")})`;
}
