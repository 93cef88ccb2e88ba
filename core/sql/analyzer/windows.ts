import { commonType } from "../coercion.js";
import { didYouMean, type Position, SqlError } from "../errors.js";
import type { Expr } from "../plan.js";
import type { Expression, FrameBound, Window } from "../syntax.js";
import { isConstant } from "../traverse.js";
import { BIGINT, type DataType, INT, isDatetime, isIntegral, isNumeric, typeName } from "../types.js";
import { implicitCast } from "./calls.js";
import { type Scope, sameName } from "./scope.js";

function definitionOf(window: Window, scope: Scope, at: Position | undefined, seen: readonly string[] = []): Window {
  const { name } = window;
  if (name === undefined) return window;
  const found = [...(scope.windows ?? [])].find(([known]) => sameName(known, name));
  if (!found || seen.includes(found[0]))
    throw new SqlError(`There is no window "${name}".${didYouMean(name, scope.windows?.keys() ?? [])}`, at);
  return definitionOf(found[1], scope, at, [...seen, found[0]]);
}

/** The type that a RANGE offset takes beside this sort key. */
function rangeOffsetType(key: DataType, offset: DataType): DataType | undefined {
  if (isNumeric(key) && isNumeric(offset)) return commonType([key, offset]);
  if (key.kind === "date" && isIntegral(offset)) return INT;
  return isDatetime(key) && offset.kind === "interval" ? offset : undefined;
}

export function resolveWindow(
  written: Window,
  scope: Scope,
  resolve: (part: Expression) => Expr,
  at: Position | undefined,
): Window<Expr> {
  const { partitionBy, orderBy: keys, frame } = definitionOf(written, scope, at);
  const orderBy = keys.map((key) => ({ ...key, expression: resolve(key.expression) }));
  const bound = (limit: FrameBound): FrameBound<Expr> => {
    if (!("offset" in limit)) return limit;
    const offset = resolve(limit.offset);
    if (frame?.unit === "range" && orderBy.length !== 1)
      throw new SqlError("A RANGE frame with an offset needs exactly one ORDER BY key.", at);
    const type =
      frame?.unit === "range"
        ? rangeOffsetType(orderBy[0]!.expression.type, offset.type)
        : isIntegral(offset.type) && BIGINT;
    if (!type || !isConstant(offset))
      throw new SqlError(`This frame needs a constant offset that fits its unit, not ${typeName(offset.type)}.`, at);
    return { kind: limit.kind, offset: implicitCast(offset, type) };
  };
  const limits = frame ? [bound(frame.start), bound(frame.end)] : [];
  // An offset may not fit the key's type, as 100 does not fit a decimal(3,2), so all three widen.
  const offsets = limits.flatMap((limit) => ("offset" in limit ? [limit.offset.type] : []));
  const wide =
    frame?.unit === "range" && offsets.length > 0 && offsets.every(isNumeric) && isNumeric(orderBy[0]!.expression.type)
      ? commonType(offsets)
      : undefined;
  const widened = (part: Expr): Expr => (wide ? implicitCast(part, wide) : part);
  const [start, end] = limits.map((limit) => ("offset" in limit ? { ...limit, offset: widened(limit.offset) } : limit));
  return {
    partitionBy: partitionBy.map(resolve),
    orderBy: orderBy.map((key) => ({ ...key, expression: widened(key.expression) })),
    frame: frame && { unit: frame.unit, start: start!, end: end! },
  };
}
