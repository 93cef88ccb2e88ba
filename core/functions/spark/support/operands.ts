// The types that Spark gives the operands of an operator.
import { commonType } from "../../../sql/coercion.js";
import type { Expr } from "../../../sql/plan.js";
import { type DataType, DOUBLE, isFloating, isNested, isNumeric, structOf, typeName } from "../../../sql/types.js";
import { operandDecimal } from "./decimals.js";
import { isOrderable, typesOf } from "./define.js";

/** Strings, and NULLs with nothing to go by, count as doubles. Decimals keep their own precision. */
export function numericOperands(args: readonly Expr[]): DataType[] | undefined {
  const types = typesOf(args).map((type) => (type.kind === "string" ? DOUBLE : type));
  if (!types.every((type) => isNumeric(type) || type.kind === "void")) return undefined;
  const common = commonType(types)!;
  if (common.kind !== "decimal") return types.map(() => (common.kind === "void" ? DOUBLE : common));
  return args.map((arg) => (arg.type.kind === "void" ? common : operandDecimal(arg)));
}

/** Structs are compared by position, whatever their fields are called. */
export function comparableType(types: readonly DataType[], promoteToString: boolean): DataType | undefined {
  const [first, ...rest] = types.filter((type) => type.kind !== "void");
  if (first?.kind !== "struct") return commonType(types, promoteToString);
  const others = rest.flatMap((type) =>
    type.kind === "struct" && type.fields.length === first.fields.length ? [type] : [],
  );
  if (others.length < rest.length) return undefined;
  const fields = first.fields.flatMap(({ name, type }, i) => {
    const common = comparableType([type, ...others.map((other) => other.fields[i]!.type)], promoteToString);
    return common ? [{ name, type: common }] : [];
  });
  return fields.length === first.fields.length ? structOf(fields) : undefined;
}

function comparisonType(args: readonly Expr[], equality: boolean): DataType | undefined {
  const [a, b] = typesOf(args) as [DataType, DataType];
  for (const [one, other] of [
    [a, b],
    [b, a],
  ] as const) {
    if (one.kind === "string" && other.kind === "decimal") return DOUBLE;
    if (one.kind === "string" && other.kind !== "void" && !isNested(other) && !("srid" in other)) return other;
    if (equality && one.kind === "boolean" && isNumeric(other)) return other;
    if (one.kind === "decimal" && isNumeric(other) && !isFloating(other)) return commonType(args.map(operandDecimal));
  }
  return comparableType([a, b], false);
}

export function comparisonOperands(args: readonly Expr[], equality: boolean): DataType[] | undefined {
  const type = comparisonType(args, equality);
  return type && isOrderable(type) ? [type, type] : undefined;
}

/** The type that all of `args` widen to, or an error that lists theirs. */
export function requireCommonType(args: readonly Expr[], what: string, promoteToString = true): DataType {
  const common = commonType(typesOf(args), promoteToString);
  if (!common)
    throw new Error(`${what} must share a type, but are ${typesOf(args).map(typeName).join(", ")}. Add a CAST`);
  return common;
}

/** The arguments as the query gave them, before they were cast to a signature's parameters. */
export const asWritten = (args: readonly Expr[]): Expr[] =>
  args.map((arg) => (arg.kind === "cast" && arg.implicit ? arg.child : arg));
