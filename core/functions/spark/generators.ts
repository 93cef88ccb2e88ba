// Functions that give several rows. Each returns an array, with an element for each row.
import { commonType } from "../../sql/coercion.js";
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import type { Call, Expr } from "../../sql/plan.js";
import {
  type ArrayType,
  arrayOf,
  type DataType,
  type Field,
  INT,
  type MapType,
  structOf,
  typeName,
} from "../../sql/types.js";
import { constantNumber, define } from "./support/define.js";

const rowsOf = (fields: readonly Field[]): DataType => arrayOf(structOf(fields));
const rowSql = (fields: readonly string[], context: SqlContext): string =>
  context.struct(fields, (context.type as ArrayType).element);

function exploding(positions: boolean): Signature[] {
  const counted = <T>(position: T, ...rest: T[]): T[] => (positions ? [position, ...rest] : rest);
  const columns = (...fields: Field[]): DataType => rowsOf(counted({ name: "pos", type: INT }, ...fields));
  const each = (list: string, context: SqlContext, fields: (item: string) => string[]): string =>
    `list_transform(${list}, ${context.lambda(2, (item, i) => rowSql(counted(`CAST(${i} - 1 AS INTEGER)`, ...fields(item)), context))})`;
  return [
    {
      params: "items array<T>",
      returns: ([items]) =>
        positions ? columns({ name: "col", type: (items!.type as ArrayType).element }) : items!.type,
      sql: ([items], context) => (positions ? each(items!, context, (item) => [item]) : items),
    },
    {
      params: "entries map<K,V>",
      returns: ([entries]) => {
        const { key, value } = entries!.type as MapType;
        return columns({ name: "key", type: key }, { name: "value", type: value });
      },
      sql: ([entries], context) =>
        each(`map_entries(${entries})`, context, (entry) => [
          `struct_extract(${entry}, 'key')`,
          `struct_extract(${entry}, 'value')`,
        ]),
    },
  ];
}

const inlining: Signature = {
  params: "rows array<T>",
  returns: ([rows]) => {
    if ((rows!.type as ArrayType).element.kind === "struct") return rows!.type;
    throw new Error(`inline takes an array of structs, not ${typeName(rows!.type)}. Use explode`);
  },
  sql: ([rows]) => rows,
};

function stackColumns([count, ...values]: readonly Expr[]): DataType[] {
  const rows = constantNumber(count) ?? 0;
  if (rows < 1) throw new Error("The first argument of stack must be a positive integer literal");
  const width = Math.ceil(values.length / rows);
  return Array.from({ length: width }, (_, column) => {
    const types = values.filter((_, i) => i % width === column).map(({ type }) => type);
    const known = types.filter(({ kind }) => kind !== "void");
    const names = new Set(known.map(typeName));
    if (names.size > 1) throw new Error(`Column ${column} of stack mixes ${[...names].join(" and ")}. Add a CAST`);
    return commonType(types)!;
  });
}

const stacking: Signature = {
  params: "rows int, first any, ...more any",
  coerce: (args) => {
    const columns = stackColumns(args);
    return [INT, ...args.slice(1).map((_, i) => columns[i % columns.length]!)];
  },
  returns: (args) => rowsOf(stackColumns(args).map((type, i) => ({ name: `col${i}`, type }))),
  sql: ([, ...values], context) => {
    const columns = stackColumns(context.args);
    const row = (n: number): string =>
      rowSql(
        columns.map((type, i) => values[n * columns.length + i] ?? context.literal(null, type)),
        context,
      );
    return `[${Array.from({ length: constantNumber(context.args[0])! }, (_, n) => row(n)).join(", ")}]`;
  },
};

/** A generator and its `_outer` twin. */
function withOuter(
  name: string,
  help: string,
  argument: string,
  signatures: Signature | Signature[],
  column?: FunctionEntry["column"],
): FunctionEntry[] {
  const outerHelp = `Like ${name}, with one row of NULLs for an empty or NULL input.`;
  return [
    define(name, help, `${name}(${argument})`, signatures, { kind: "generator", column }),
    define(`${name}_outer`, outerHelp, `${name}_outer(${argument})`, signatures, {
      kind: "generator",
      column,
      outer: true,
    }),
  ];
}

const elementColumn = (call: Call): string | undefined => (call.args[0]!.type.kind === "array" ? "col" : undefined);

export const generators: readonly FunctionEntry[] = [
  ...withOuter(
    "explode",
    "A row for each element of an array or entry of a map.",
    "array(7, 8)",
    exploding(false),
    elementColumn,
  ),
  ...withOuter(
    "posexplode",
    "A row for each element or entry, with its position from 0.",
    "array(7, 8)",
    exploding(true),
  ),
  ...withOuter(
    "inline",
    "A row for each struct of an array, and a column for each field.",
    "array(struct(1, 'a'))",
    inlining,
  ),
  define("stack", "Lays values out in a number of rows.", "stack(2, 'low', 1, 'high', 9)", stacking, {
    kind: "generator",
  }),
];
