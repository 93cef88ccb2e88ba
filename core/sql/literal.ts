// Turns JavaScript values into constant expressions.
import { types } from "node:util";
import { isGeometry } from "../geometry/types.js";
import type { Expression } from "./syntax.js";
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DOUBLE,
  decimal,
  geometry,
  INT,
  MAX_PRECISION,
  STRING,
  TIMESTAMP,
  VOID,
} from "./types.js";
import { Decimal } from "./values.js";

/** A value with this method, such as a Column, stands for the expression that the method returns. */
export const EXPRESSION: unique symbol = Symbol("expression");

const MAX_DEPTH = 100;

const literal = (value: unknown, type: DataType): Expression => ({ kind: "literal", value, type });

/** A decimal of the narrowest type that holds it. Undefined where none does. */
export function decimalLiteral(value: Decimal): Expression | undefined {
  const precision = Math.max(String(value.unscaled).replace("-", "").length, value.scale);
  return precision > MAX_PRECISION ? undefined : literal(value, decimal(precision, value.scale));
}

function exactLiteral(value: Decimal): Expression {
  const result = decimalLiteral(value);
  if (!result) throw new RangeError(`${value} has more than ${MAX_PRECISION} digits. Pass it as a number or a string.`);
  return result;
}

function numberLiteral(value: number): Expression {
  if (!Number.isSafeInteger(value) || Object.is(value, -0)) return literal(value, DOUBLE);
  return value === (value | 0) ? literal(value, INT) : literal(BigInt(value), BIGINT);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return !prototype || !Object.getPrototypeOf(prototype);
}

function objectLiteral(value: object, depth: number): Expression {
  if (EXPRESSION in value) return (value[EXPRESSION] as () => Expression)();
  if (value instanceof Decimal) return exactLiteral(value);
  if (isGeometry(value)) return literal(value, geometry(value.getSRID()));
  if (types.isUint8Array(value)) return literal(value, BINARY);
  if (types.isDate(value)) {
    if (Number.isNaN(value.getTime())) throw new RangeError("An invalid Date cannot be used in a query.");
    return literal(value, TIMESTAMP);
  }
  if (depth > MAX_DEPTH) throw new RangeError(`A value in a query nests more than ${MAX_DEPTH} deep, or holds itself.`);
  const build = (name: string, items: Iterable<unknown>): Expression => ({
    kind: "call",
    name,
    args: Array.from(items, (item) => literalFor(item, depth + 1)),
  });
  if (types.isMap(value)) return build("map", [...value].flat());
  if (Symbol.iterator in value) return build("array", value as Iterable<unknown>);
  if (isPlainObject(value)) return build("named_struct", Object.entries(value).flat());
  const advice = types.isPromise(value) ? " Await it first." : "";
  throw new TypeError(`A ${value.constructor.name} cannot be used as a value in a query.${advice}`);
}

/**
 * The constant for a JavaScript value. A whole number is an int or a bigint, and any other a double; a Date is a
 * timestamp. Arrays, Maps and plain objects become calls of `array`, `map` and `named_struct` over their members.
 */
export function literalFor(value: unknown, depth = 0): Expression {
  if (value === null || value === undefined) return literal(null, VOID);
  switch (typeof value) {
    case "boolean":
      return literal(value, BOOLEAN);
    case "string":
      return literal(value, STRING);
    case "number":
      return numberLiteral(value);
    case "bigint":
      return BigInt.asIntN(64, value) === value ? literal(value, BIGINT) : exactLiteral(new Decimal(value, 0));
    case "object":
      return objectLiteral(value, depth);
    default:
      throw new TypeError(`A ${typeof value} cannot be used as a value in a query.`);
  }
}
