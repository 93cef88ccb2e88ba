// SQLite lets any column hold anything. A column gets its declared type if its values allow, and else a wider one.
import { typeSql } from "../../engines/duckdb/physical.js";
import { quoteName, quoteText } from "../../engines/duckdb/quote.js";
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  FLOAT,
  INT,
  STRING,
  TIMESTAMP,
} from "../../sql/types.js";
import { columnNames, renamed } from "../rows.js";
import type { Context, Rows } from "../source.js";
import { isoTimestampSql } from "../text/dates.js";
import type { Sqlite } from "./database.js";

/** What a column's values are, from narrowest to widest. */
const [NOTHING, FLAG, SMALL, WHOLE, REAL, DAY, TIME, TEXT, BYTES] = [0, 1, 2, 3, 4, 5, 6, 7, 8];

const rankSql = (column: string): string =>
  `CASE typeof(${column}) WHEN 'integer' THEN 1 + (${column} NOT IN (0, 1)) + (${column} NOT BETWEEN -2147483648 AND 2147483647) ` +
  `WHEN 'real' THEN ${REAL} WHEN 'blob' THEN ${BYTES} WHEN 'text' THEN CASE ` +
  `WHEN ${column} NOT GLOB '[0-9][0-9][0-9][0-9]-*' OR date(${column}, '+0 days') IS NOT date(${column}) OR date(${column}) IS NULL THEN ${TEXT} ` +
  `WHEN length(${column}) = 10 THEN ${DAY} ELSE ${TIME} END END`;

/** Each declaration's types, with the least and the greatest rank that each can hold. */
const DECLARED: readonly (readonly [RegExp, DataType, least: number, greatest: number])[] = [
  [/^BOOL/, BOOLEAN, FLAG, FLAG],
  [/^(BIGINT|INT8)/, BIGINT, FLAG, WHOLE],
  [/^(TINY|SMALL|MEDIUM)?INT/, INT, FLAG, SMALL],
  [/^FLOAT/, FLOAT, FLAG, REAL],
  [/^(REAL|DOUBLE|NUMERIC|DECIMAL)/, DOUBLE, FLAG, REAL],
  [/^DATE$/, DATE, DAY, DAY],
  [/^(DATE|TIMESTAMP)/, TIMESTAMP, DAY, TIME],
  [/^BLOB/, BINARY, DAY, BYTES],
];

function typeOf(declared: string, least: number, greatest: number): DataType {
  const fitting = DECLARED.find(
    ([pattern, , low, high]) =>
      pattern.test(declared.toUpperCase()) && (greatest === NOTHING || (least >= low && greatest <= high)),
  );
  if (fitting) return fitting[1];
  if (greatest === BYTES) return BINARY;
  if (greatest === NOTHING || greatest > REAL) return STRING;
  return greatest === REAL ? DOUBLE : greatest === WHOLE ? BIGINT : INT;
}

export async function declaredTypes(database: Sqlite, table: string): Promise<Map<string, string>> {
  const columns = await database.rows(`SELECT name, type FROM pragma_table_xinfo(${quoteText(table)})`);
  return new Map(columns.map(({ name, type }) => [name!, type ?? ""]));
}

/** The rows of `relation`, which is a table or a bracketed query in SQLite's own SQL. Valid while it is attached. */
export async function sqliteRows(
  database: Sqlite,
  relation: string,
  declared: ReadonlyMap<string, string>,
  { engine, run }: Context,
): Promise<Rows> {
  const names = (await engine.run(`FROM ${database.from(`SELECT * FROM ${relation} LIMIT 0`)}`, run)).columnNames();
  const ranks = names.map(quoteName).map((column, i) => `min(${rankSql(column)}) || max(${rankSql(column)}) AS r${i}`);
  const [found] = await database.rows(`SELECT ${ranks} FROM ${relation}`);
  const fields = names.map((name, i) => {
    const [least = NOTHING, greatest = NOTHING] = [...(found![`r${i}`] ?? "")].map(Number);
    return { name, type: typeOf(declared.get(name) ?? "", least, greatest) };
  });
  // As plain text, a real would keep only 15 digits.
  const texts = fields.map(({ name, type }, i) => {
    const column = quoteName(name);
    if (type.kind === "binary") return `CASE WHEN ${column} IS NOT NULL THEN hex(${column}) END AS c${i}`;
    return `${type.kind === "double" || type.kind === "float" ? `nullif(quote(${column}), 'NULL')` : column} AS c${i}`;
  });
  const values = fields.map(({ type }, i) => {
    const value =
      type.kind === "binary" ? `unhex(c${i})` : type.kind === "timestamp" ? isoTimestampSql(`c${i}`) : `c${i}`;
    return `CAST(${value} AS ${typeSql(type)}) AS c${i}`;
  });
  const query = `FROM ${database.from(`SELECT ${texts} FROM ${relation}`)}`;
  return { fields, sql: `SELECT ${values} FROM ${renamed(query, columnNames(fields.length))}` };
}
