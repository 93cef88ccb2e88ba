// Between Spark's types and the type objects of DuckDB's API.
import * as duckdb from "@duckdb/node-api";
import * as spark from "../../sql/types.js";
import { fieldNames, structForm, typeSql } from "./physical.js";

const { DuckDBTypeId: Id } = duckdb;
const NATIVE_LEAVES = new Map(
  [
    duckdb.BOOLEAN,
    duckdb.TINYINT,
    duckdb.SMALLINT,
    duckdb.INTEGER,
    duckdb.BIGINT,
    duckdb.FLOAT,
    duckdb.DOUBLE,
    duckdb.VARCHAR,
    duckdb.BLOB,
    duckdb.DATE,
    duckdb.TIMESTAMP,
    duckdb.INTERVAL,
    new duckdb.DuckDBGeometryType(),
  ].map((type) => [String(type), type]),
);

export function nativeType(type: spark.DataType): duckdb.DuckDBType {
  const struct = structForm(type);
  if (struct) {
    return new duckdb.DuckDBStructType(
      fieldNames(struct),
      struct.fields.map((field) => nativeType(field.type)),
    );
  }
  if (type.kind === "decimal") return duckdb.DECIMAL(type.precision, type.scale);
  if (type.kind === "array") return duckdb.LIST(nativeType(type.element));
  if (type.kind === "map") return duckdb.MAP(nativeType(type.key), nativeType(type.value));
  return NATIVE_LEAVES.get(typeSql(type))!;
}

const SPARK_TYPES: Partial<Record<duckdb.DuckDBTypeId, spark.DataType>> = {
  [Id.SQLNULL]: spark.VOID,
  [Id.BOOLEAN]: spark.BOOLEAN,
  [Id.TINYINT]: spark.TINYINT,
  [Id.SMALLINT]: spark.SMALLINT,
  [Id.UTINYINT]: spark.SMALLINT,
  [Id.INTEGER]: spark.INT,
  [Id.USMALLINT]: spark.INT,
  [Id.BIGINT]: spark.BIGINT,
  [Id.UINTEGER]: spark.BIGINT,
  [Id.UBIGINT]: spark.decimal(20, 0),
  [Id.HUGEINT]: spark.decimal(38, 0),
  [Id.UHUGEINT]: spark.decimal(38, 0),
  [Id.FLOAT]: spark.FLOAT,
  [Id.DOUBLE]: spark.DOUBLE,
  [Id.BLOB]: spark.BINARY,
  [Id.DATE]: spark.DATE,
  [Id.TIMESTAMP]: spark.TIMESTAMP,
  [Id.TIMESTAMP_S]: spark.TIMESTAMP,
  [Id.TIMESTAMP_MS]: spark.TIMESTAMP,
  [Id.TIMESTAMP_NS]: spark.TIMESTAMP,
  [Id.TIMESTAMP_TZ]: spark.TIMESTAMP,
  [Id.INTERVAL]: { kind: "interval" },
  [Id.GEOMETRY]: spark.geometry(),
};

/** The Spark type that holds every value of a DuckDB type. What Spark lacks, such as TIME, becomes text. */
export function sparkType(type: duckdb.DuckDBType): spark.DataType {
  switch (type.typeId) {
    case Id.DECIMAL:
      return spark.decimal(type.width, type.scale);
    case Id.LIST:
    case Id.ARRAY:
      return spark.arrayOf(sparkType(type.valueType));
    case Id.MAP:
      return spark.mapOf(sparkType(type.keyType), sparkType(type.valueType));
    case Id.STRUCT:
      return spark.structOf(type.entryNames.map((name, i) => ({ name, type: sparkType(type.entryTypes[i]!) })));
    default:
      return SPARK_TYPES[type.typeId] ?? spark.STRING;
  }
}
