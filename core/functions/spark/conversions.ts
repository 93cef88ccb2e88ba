// The functions that are named after a type, and typeof.
import { canCast } from "../../sql/coercion.js";
import type { FunctionEntry } from "../../sql/function.js";
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimal,
  FLOAT,
  INT,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TINYINT,
  typeName,
} from "../../sql/types.js";
import { define, textSql } from "./support/define.js";

const conversion = (type: DataType, sample: string): FunctionEntry =>
  define(
    type.kind,
    `Casts a value to ${typeName(type)}.`,
    `${type.kind}(${sample})`,
    {
      params: "value any",
      coerce: ([value]) => (canCast(value!.type, type) ? [type] : undefined),
      returns: () => type,
      sql: ([value]) => value,
    },
    { columnName: ([value]) => value! },
  );

export const conversionFunctions: readonly FunctionEntry[] = [
  ...[BOOLEAN, TINYINT, SMALLINT, INT, BIGINT, FLOAT, DOUBLE, decimal(10, 0), BINARY].map((type) =>
    conversion(type, "'1'"),
  ),
  ...[DATE, TIMESTAMP].map((type) => conversion(type, "'2025-06-01'")),
  conversion(STRING, "1"),
  define("typeof", "The name of a value's type.", "typeof(1.5)", {
    params: "value any",
    returns: "string",
    sql: (_, context) => textSql(context, typeName(context.args[0]!.type)),
  }),
];
