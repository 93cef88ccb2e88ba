// `functions`: a Column function for each entry of the function table.

import { builtinFunctions } from "../../functions/table.js";
import { isPlainObject, literalFor } from "../../sql/literal.js";
import { toDdl } from "../../sql/spelling.js";
import type { Expression } from "../../sql/syntax.js";
import { Column } from "../columns/column.js";
import { nameOf, toExpression, unaliased } from "../columns/operands.js";
import { Schema } from "../columns/schema.js";
import { IGNORE_NULLS_POSITIONS, TAKE_LISTS, takesText } from "./conventions.js";
import * as extras from "./extras.js";
import type { SqlFunctions } from "./sql.generated.js";

let lambdaCount = 0;

function lambda(body: (...params: Column[]) => unknown): Expression {
  lambdaCount++;
  const params = Array.from({ length: Math.max(1, body.length) }, (_, i) => `${"xyz"[i] ?? `v${i}`}_${lambdaCount}`);
  return { kind: "lambda", params, body: literalFor(body(...params.map((name) => new Column(nameOf(name))))) };
}

function argument(name: string, value: unknown, position: number): Expression {
  if (typeof value === "function") return lambda(value as (...params: Column[]) => unknown);
  if (
    /^(from|to|schema_of)_(json|csv)$/.test(name) &&
    position > 0 &&
    (isPlainObject(value) || value instanceof Schema)
  ) {
    if (name.startsWith("from") && position === 1) return literalFor(toDdl(value as Schema));
    return literalFor(new Map(Object.entries(value).map(([key, option]) => [key, String(option)])));
  }
  const expression = takesText(name, position) ? literalFor(value) : toExpression(value);
  return name === "struct" ? expression : unaliased(expression);
}

function columnFunction(name: string): (...given: unknown[]) => Column {
  const flagAt = IGNORE_NULLS_POSITIONS.get(name);
  return (...given) => {
    const values = TAKE_LISTS.has(name) && given.length === (takesText(name, 0) ? 2 : 1) ? given.flat() : given;
    const hasFlag = flagAt !== undefined && typeof values[flagAt] === "boolean";
    const count = hasFlag ? flagAt : values.findLastIndex((value) => value !== undefined) + 1;
    const args = values.slice(0, count).map((value, i) => argument(name, value, i));
    return new Column({ kind: "call", name, args, ...(hasFlag && values[flagAt] === true && { ignoreNulls: true }) });
  };
}

/**
 * Every SQL function, Spark's and Sedona's, as a function of columns. As in PySpark, a string names a column, except
 * where it can only be a pattern, format or separator. Use `lit` for other text.
 * @example
 * const { ST_Point, ST_Buffer, ST_Area } = functions;
 * await sedona.range(1, 4).select(ST_Area(ST_Buffer(ST_Point(0, 0), "id")).alias("area")).show();
 */
export const functions = {
  ...Object.fromEntries([...builtinFunctions.names()].map((name) => [name, columnFunction(name)])),
  ...extras,
} as unknown as Omit<SqlFunctions, keyof typeof extras> & typeof extras;
