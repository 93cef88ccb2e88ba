// Moves between the three forms that rows take here: DuckDB SQL, a plan's Table, and JavaScript arrays.
import { quoteText } from "../engines/duckdb/quote.js";
import type { ColumnChunk } from "../engines/engine.js";
import { type Relation, type ScanHints, scanOf, type Table } from "../sql/plan.js";
import type { Field } from "../sql/types.js";
import type { Context, Rows } from "./source.js";

const CHUNK_ROWS = 2048;

export type RowStream = AsyncIterable<readonly unknown[]> | Iterable<readonly unknown[]>;

export const columnNames = (count: number): string[] => Array.from({ length: count }, (_, i) => `c${i}`);

export const withoutHints = (signal: AbortSignal): ScanHints => ({ columns: [], filters: [], signal });

/** `sql` as an item of a FROM clause, with its columns renamed in order. */
export function renamed(sql: string, names: readonly string[]): string {
  return `(${sql}) AS t(${names.join(", ")})`;
}

/** A table's rows as an item of a FROM clause, with columns c0, c1, …. Keep `table` in reach while it is in use. */
export async function fromClause(table: Table, hints: ScanHints): Promise<string> {
  return renamed(await table.scan(hints), columnNames(table.fields.length));
}

/** A list of local files or URLs in SQL. DuckDB takes each for a glob, so its special characters are escaped. */
export function fileList(paths: readonly string[]): string {
  const literal = (path: string): string => (/^https?:/i.test(path) ? path : path.replace(/[*?[]/g, "[$&]"));
  return `[${paths.map((path) => quoteText(literal(path))).join(", ")}]`;
}

export async function* chunksOf(width: number, rows: RowStream): AsyncGenerator<ColumnChunk> {
  const empty = (): unknown[][] => Array.from({ length: width }, () => []);
  let [columns, count] = [empty(), 0];
  for await (const row of rows) {
    for (let i = 0; i < width; i++) columns[i]!.push(row[i] ?? null);
    if (++count < CHUNK_ROWS) continue;
    yield columns;
    [columns, count] = [empty(), 0];
  }
  if (count > 0) yield columns;
}

export function uploadRows({ engine, run }: Context, fields: readonly Field[], rows: RowStream): Promise<Table> {
  return engine.upload(fields, chunksOf(fields.length, rows), run);
}

const planOf = ({ fields, sql }: Rows): Relation => scanOf({ description: "rows", fields, scan: () => sql });

/** Runs a query now and keeps its rows. */
export async function keepRows(rows: Rows, { engine, run }: Context): Promise<Rows> {
  const from = await engine.cache(planOf(rows), run);
  return rowsOfTable(from, run.signal);
}

export async function rowsOfTable(from: Table, signal: AbortSignal): Promise<Rows> {
  return { fields: from.fields, sql: `SELECT * FROM ${await fromClause(from, withoutHints(signal))}`, from };
}

/** Runs a query and gives its rows some at a time, with values as `collect` has them. */
export async function* streamRows(rows: Rows, { engine, run }: Context): AsyncGenerator<unknown[][]> {
  for await (const batch of engine.stream(planOf(rows), run)) {
    const columns = rows.fields.map((_, i) => batch.values(i));
    yield Array.from({ length: batch.length }, (_, row) => columns.map((column) => column[row]));
  }
}

/** `name`, or `name_2` and so on where that is among `taken` in any letter case. */
export function freeName(name: string, taken: readonly string[]): string {
  const used = new Set(taken.map((other) => other.toLowerCase()));
  let free = name;
  for (let n = 2; used.has(free.toLowerCase()); n++) free = `${name}_${n}`;
  return free;
}

export function indexOfField(fields: readonly Field[], name: string): number {
  const exact = fields.findIndex((field) => field.name === name);
  return exact >= 0 ? exact : fields.findIndex((field) => field.name.toLowerCase() === name.toLowerCase());
}
