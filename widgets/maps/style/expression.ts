import { shortened } from "../../../core/shortened.js";
import { didYouMean } from "../../../core/sql/errors.js";
import { parseTimestamp, timestampText } from "../../../core/sql/time/datetime-text.js";
import { isNumeric } from "../../../core/sql/types.js";
import { countOf } from "../../spec/format.js";
import { findColumn, requireColumn, type Table } from "../table.js";
import { type Node, parseAccessor } from "./expression-parser.js";

export interface Accessor {
  /** The columns that it reads. */
  readonly columns: readonly number[];
  at(row: number): unknown;
}

type Operation = (...args: unknown[]) => unknown;

export const isMissing = (value: unknown): boolean => value === null || value === undefined || Number.isNaN(value);
/** NULL is NaN, so that it spreads through arithmetic as it does in SQL. */
export const toNumber = (value: unknown): number => (isMissing(value) ? Number.NaN : Number(value));

const numeric =
  (operate: (...args: number[]) => unknown): Operation =>
  (...args) =>
    operate(...args.map(toNumber));

/** A value as text. A time is in UTC, and at midnight is only its date. */
export const toText = (value: unknown): string =>
  value instanceof Date ? timestampText(value).replace(/ 00:00:00$/, "") : String(value);

function instantOf(value: unknown): number {
  if (typeof value !== "string") return toNumber(value);
  const instant = parseTimestamp(value);
  if (instant) return toNumber(instant);
  throw new TypeError(
    `A time cannot be compared with "${shortened(value)}". Write it as 2020-01-31 or 2020-01-31 12:00.`,
  );
}

function order(a: unknown, b: unknown): number {
  if (typeof a === "string" && typeof b === "string") return a < b ? -1 : Number(a > b);
  if (a instanceof Date || b instanceof Date) return instantOf(a) - instantOf(b);
  return isMissing(a) && isMissing(b) ? 0 : toNumber(a) - toNumber(b);
}

function plus(a: unknown, b: unknown): unknown {
  if (typeof a !== "string" && typeof b !== "string") return toNumber(a) + toNumber(b);
  return isMissing(a) || isMissing(b) ? null : toText(a) + toText(b);
}

const OPERATORS: Record<string, Operation> = {
  "+": plus,
  "-": numeric((a, b) => a - b),
  "*": numeric((a, b) => a * b),
  "/": numeric((a, b) => a / b),
  "%": numeric((a, b) => a % b),
  "**": numeric((a, b) => a ** b),
  "==": (a, b) => order(a, b) === 0,
  "!=": (a, b) => order(a, b) !== 0,
  "<": (a, b) => order(a, b) < 0,
  "<=": (a, b) => order(a, b) <= 0,
  ">": (a, b) => order(a, b) > 0,
  ">=": (a, b) => order(a, b) >= 0,
  "&&": (a, b) => a && b,
  "||": (a, b) => a || b,
  "?": (test, yes, no) => (test ? yes : no),
  "unary-": numeric((a) => -a),
  "unary+": toNumber,
  "unary!": (a) => !a,
};
const FUNCTIONS = [
  "abs",
  "ceil",
  "exp",
  "floor",
  "log",
  "log2",
  "log10",
  "max",
  "min",
  "pow",
  "round",
  "sqrt",
] as const;
const OPERATIONS = new Map([
  ...Object.entries(OPERATORS),
  ...FUNCTIONS.map((name) => [name, numeric(Math[name])] as const),
]);

function operationOf(name: string, count: number, option: string): Operation {
  const operate = OPERATIONS.get(name);
  if (!operate) {
    const hint = didYouMean(name, FUNCTIONS) || ` The functions are: ${FUNCTIONS.join(", ")}.`;
    throw new Error(`${option} calls "${name}", which is not a function that maps know.${hint}`);
  }
  // JavaScript would ignore the 2 in `round(x, 2)`.
  const wanted = name === "pow" ? 2 : 1;
  if (count === wanted || name === "min" || name === "max" || Object.hasOwn(OPERATORS, name)) return operate;
  throw new Error(`${option} gives ${name} ${countOf(count, "value")}, and it takes ${wanted}. For more, use SQL.`);
}

/** A field of a struct, an entry of a map or an element of an array; never anything inherited. */
export function memberOf(value: unknown, key: unknown): unknown {
  if (value instanceof Map) return value.get(key) ?? null;
  if (typeof value !== "object" || value === null || !Object.hasOwn(value, String(key))) return null;
  return (value as Record<string, unknown>)[String(key)];
}

/** `text` is a column's name, whatever characters it has, or else an expression over columns. */
export function compileAccessor(text: string, table: Table, option: string): Accessor {
  const { fields } = table;
  const read = new Map<number, ArrayLike<unknown>>();
  const compile = (node: Node): Accessor["at"] => {
    switch (node.kind) {
      case "constant":
        return () => node.value;
      case "column": {
        const column = requireColumn(fields, node.name, option);
        const values =
          read.get(column) ?? (isNumeric(fields[column]!.type) ? table.numbers(column) : table.values(column));
        read.set(column, values);
        return (row) => values[row];
      }
      case "member": {
        // pydeck sees a row as a GeoJSON feature, with its columns under `properties`.
        const isFeature =
          node.of.kind === "column" && node.of.name === "properties" && findColumn(fields, "properties") < 0;
        if (isFeature && node.key.kind === "constant") return compile({ kind: "column", name: String(node.key.value) });
        const [of, key] = [compile(node.of), compile(node.key)];
        return (row) => memberOf(of(row), key(row));
      }
      case "list": {
        const items = node.items.map(compile);
        return (row) => items.map((item) => item(row));
      }
      case "call": {
        const operate = operationOf(node.name, node.args.length, option);
        const args = node.args.map(compile);
        return (row) => operate(...args.map((arg) => arg(row)));
      }
    }
  };
  const at = compile(findColumn(fields, text) >= 0 ? { kind: "column", name: text } : parseAccessor(text, option));
  return { at, columns: [...read.keys()] };
}
