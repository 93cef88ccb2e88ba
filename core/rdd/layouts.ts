// The ways in which an RDD's columns become a frame's: by a list of names, or by a schema.

import { call } from "../frame/columns/operands.js";
import { literals, type Planner, reference, renamed } from "../frame/plans/planner.js";
import { parseSchema } from "../sql/parser/index.js";
import { type Attribute, projectOf, type Relation } from "../sql/plan.js";
import type { Expression } from "../sql/syntax.js";
import { type DataType, type Field, isSpatial, STRING, sameType, typeName } from "../sql/types.js";

type Awaitable<Value> = Value | Promise<Value>;
export type FieldNames = Awaitable<readonly string[]>;
/** What `df.schema()` gives, its fields, or text such as `"county geometry, price double"`. */
export type Schema = Awaitable<string | { readonly fields: readonly Field[] } | readonly Field[]>;

/** A column of the result. */
export interface Output extends Field {
  readonly column: Attribute;
}

const listed = (fields: readonly Field[]): string =>
  fields.map(({ name, type }) => `${name} ${typeName(type)}`).join(", ");

export const isNames = (value: unknown): value is readonly string[] =>
  Array.isArray(value) && value.every((name) => typeof name === "string");

/** The names and schemas among a call's last arguments. The context, which an RDD knows already, is left out. */
export function layoutsAmong(args: readonly unknown[]): Promise<unknown[]> {
  const isLayout = (value: unknown): boolean =>
    typeof value === "string" || Array.isArray(value) || "then" in Object(value) || "fields" in Object(value);
  if (args.some((value) => typeof value === "function"))
    throw new TypeError("Expected names or a schema, but got a function. Call it, as in df.schema().");
  const layouts = Promise.all(args.filter(isLayout));
  // A lazy frame reports the failure when it runs.
  layouts.catch(() => {});
  return layouts;
}

export const asIs = (column: Attribute, name = column.name): Output => ({ column, name, type: column.type });

/** Names that the columns have already pick those columns. Any others rename all the columns, in order. */
export function byNames(columns: readonly Attribute[], names: readonly string[]): Output[] {
  const picked = names.map((name) => columns.filter((column) => column.name === name));
  if (picked.every((matches) => matches.length === 1)) return picked.map(([column]) => asIs(column!));
  if (names.length === columns.length) return columns.map((column, i) => asIs(column, names[i]));
  throw new Error(
    `Got ${names.length} field names (${names.join(", ")}) for ${columns.length} attributes (${listed(columns)}). Give a name for each, or pick among theirs.`,
  );
}

export const asText = (outputs: readonly Output[]): Output[] => outputs.map((output) => ({ ...output, type: STRING }));

export function bySchema(columns: readonly Attribute[], schema: unknown, advice = ""): Output[] {
  const fields =
    typeof schema === "string"
      ? parseSchema(schema)
      : Array.isArray(schema)
        ? schema
        : (schema as { fields: Field[] }).fields;
  if (!Array.isArray(fields) || !fields.every((field) => typeof field?.type?.kind === "string")) {
    throw new TypeError('Expected a schema: what df.schema() gives, or text such as "county geometry, price double".');
  }
  const fits = ({ type }: Field, i: number): boolean =>
    !isSpatial(columns[i]!.type) === !isSpatial(type) || type.kind === "string";
  if (fields.length !== columns.length || !fields.every(fits)) {
    throw new Error(`The schema (${listed(fields)}) does not fit the RDD's columns (${listed(columns)}).${advice}`);
  }
  return fields.map(({ name, type }: Field, i) => ({ column: columns[i]!, name, type }));
}

/** A cast that fails where SQL's would turn a value into NULL. Blank text is a missing value. */
function strictCast(column: Attribute, name: string, type: DataType): Expression {
  const child = reference(column);
  if (sameType(column.type, type) || (isSpatial(column.type) && isSpatial(type))) return child;
  const cast: Expression = { kind: "cast", child, type };
  if (type.kind === "string") return cast;
  const text: Expression = { kind: "cast", child, type: STRING };
  const lost = call("and", call("isnull", cast), call("not", call("=", call("trim", text), ...literals(""))));
  const [before, after] = literals(`The schema makes "${name}" ${typeName(type)}, but it holds "`, '".');
  return call("case", lost, call("raise_error", call("concat", before!, text, after!)), cast);
}

export async function project(planner: Planner, input: Relation, outputs: readonly Output[]): Promise<Relation> {
  const [plan, ...columns] = await planner.append(
    input,
    ...outputs.map(({ column, name, type }) => strictCast(column, name, type)),
  );
  return projectOf(
    plan,
    columns.map((column, i) => renamed(column, outputs[i]!.name)),
  );
}
