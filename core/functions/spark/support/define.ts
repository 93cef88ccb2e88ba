// Shorthands for writing entries of the function table.
import type { FunctionEntry, Signature, SqlContext, SqlTemplate } from "../../../sql/function.js";
import { constantOf, type Expr } from "../../../sql/plan.js";
import { childTypes, type DataType, STRING, structOf, typeName } from "../../../sql/types.js";

export type Details = Partial<Omit<FunctionEntry, "name" | "aliases" | "help" | "example" | "signatures">>;
export type ColumnName = NonNullable<FunctionEntry["columnName"]>;

/** `names` is the name and then its aliases, with spaces between. */
export function define(
  names: string,
  help: string,
  example: string,
  signatures: Signature | readonly Signature[],
  details: Details = {},
): FunctionEntry {
  const [name, ...aliases] = names.split(" ");
  return { name: name!, aliases, help, example, signatures: [signatures].flat(), ...details };
}

export const aggregate: typeof define = (names, help, example, signatures, details) =>
  define(names, help, example, signatures, { kind: "aggregate", ...details });

/** Casts what a template gives to the call's type, where DuckDB would choose a wider or narrower one. */
export function typed(template: SqlTemplate): SqlTemplate {
  return (args, context) => {
    const sql = template(args, context);
    return sql && `CAST(${sql} AS ${context.typeSql(context.type)})`;
  };
}

/** A DuckDB function that takes the same arguments and gives the same answer. */
export const native = (name: string): SqlTemplate => typed((args) => `${name}(${args.join(", ")})`);

export const typeOfArgument =
  (index: number) =>
  (args: readonly Expr[]): DataType =>
    args[index]!.type;
export const firstType = typeOfArgument(0);
export const typesOf = (args: readonly Expr[]): DataType[] => args.map((arg) => arg.type);

export const textSql = (context: SqlContext, text: string): string => context.literal(text, STRING);

export function constantText(expression: Expr | undefined): string | undefined {
  const value = constantOf(expression);
  return typeof value === "string" ? value : undefined;
}

export function constantNumber(expression: Expr | undefined): number | undefined {
  const value = constantOf(expression);
  return typeof value === "number" || typeof value === "bigint" ? Number(value) : undefined;
}

export function requireText(expression: Expr | undefined, what: string): string {
  const text = constantText(expression);
  if (text === undefined) throw new Error(`${what} must be a string literal`);
  return text;
}

export const isOrderable = (type: DataType): boolean => type.kind !== "map" && childTypes(type).every(isOrderable);

export function requireOrderable(type: DataType): DataType {
  if (!isOrderable(type)) throw new Error(`Values of type ${typeName(type)} have no order and cannot be compared`);
  return type;
}

/** Names the column `name(arg, …)` whichever alias the query used, with at most `count` arguments. */
export const namedAs =
  (name: string, count?: number): ColumnName =>
  (args) =>
    `${name}(${args.slice(0, count).join(", ")})`;

export const upperCaseName: ColumnName = (args, call) => `${call.name.toUpperCase()}(${args.join(", ")})`;

/** Leaves defaults out of the column's name. */
export const givenArguments: ColumnName = (args, call) => `${call.name}(${args.slice(0, call.given).join(", ")})`;

export const infix =
  (symbol: string): ColumnName =>
  ([left, right]) =>
    `(${left} ${symbol} ${right})`;

/** SQL that passes all of a call's arguments, NULLs included, to a function that may depend on their types. */
export function callWithNulls(
  key: string,
  args: readonly string[],
  context: SqlContext,
  fn: (values: unknown[]) => unknown,
): string {
  const type = structOf(context.args.map((arg, i) => ({ name: `argument${i}`, type: arg.type })));
  return context.js(key, (row: object) => fn(Object.values(row)), [[context.struct(args, type), type]], context.type);
}

/** The keys and values of a `map('key', 'value', …)` of literals, with the keys in lower case. */
export function constantOptions(expression: Expr | undefined): Map<string, string> {
  if (!expression) return new Map();
  if (expression.kind === "cast") return constantOptions(expression.child);
  if (expression.kind !== "call" || expression.name !== "map")
    throw new Error("Give the options as map('name', 'value', …)");
  const texts = expression.args.map((arg) => requireText(arg, "Each option"));
  return new Map(texts.flatMap((text, i) => (i % 2 ? [[texts[i - 1]!.toLowerCase(), text] as const] : [])));
}
