// Finds the first type that every value of a text column fits, reading the whole file but as seldom as it can.
import type { DataType } from "../../sql/types.js";
import type { Context } from "../source.js";

export const SAMPLE_ROWS = 4096;

/** One way to read text. */
export interface Reader {
  readonly type: DataType;
  /** A quick test that every value of this form passes. It spares building SQL that has no chance. */
  readonly resembles?: RegExp | undefined;
  /** SQL for the value, which is NULL where the text is not of this form. */
  parse(text: string): string;
}

export interface Column<R extends Reader> {
  /** SQL for the text, which is NULL where the value is missing. */
  readonly text: string;
  /** In order of preference. */
  readonly readers: readonly R[];
}

/** Drops each reader that some value does not fit. Only the first `depth` of each column are tried. */
async function narrow<R extends Reader>(
  from: string,
  columns: readonly Column<R>[],
  depth: number,
  context: Context,
): Promise<Column<R>[]> {
  const checks = columns.flatMap(({ readers }, i) =>
    readers
      .slice(0, depth)
      .map((reader, j) => `bool_or(v${i} IS NOT NULL AND (${reader.parse(`v${i}`)}) IS NULL) AS f${i}_${j}`),
  );
  if (checks.length === 0) return [...columns];
  const values = columns.map(({ text }, i) => `${text} AS v${i}`);
  const [failed] = await context.engine.rows(`SELECT ${checks} FROM (SELECT ${values} FROM (${from}))`, context.run);
  return columns.map(({ text, readers }, i) => ({ text, readers: readers.filter((_, j) => !failed![`f${i}_${j}`]) }));
}

/** Some value of each column, or null where it has none. */
async function examplesOf(
  from: string,
  texts: readonly string[],
  { engine, run }: Context,
): Promise<(string | null)[]> {
  const [row] = await engine.rows(
    `SELECT [${texts.map((text) => `any_value(${text})`)}] AS examples FROM (${from})`,
    run,
  );
  return row!.examples as (string | null)[];
}

/** For each column of the query `from`, the first reader that fits all of its values. None fits a column without any. */
export async function firstFitting<R extends Reader>(
  from: string,
  columns: readonly Column<R>[],
  context: Context,
): Promise<(R | undefined)[]> {
  const [sample, texts] = [`SELECT * FROM (${from}) LIMIT ${SAMPLE_ROWS}`, columns.map(({ text }) => text)];
  const early = await examplesOf(sample, texts, context);
  const examples = early.includes(null)
    ? await examplesOf(
        from,
        texts.map((text, i) => (early[i] === null ? text : "NULL::VARCHAR")),
        context,
      )
    : [];
  const likely = columns.map(({ text, readers }, i) => {
    const example = early[i] ?? examples[i] ?? null;
    return { text, readers: readers.filter(({ resembles }) => example !== null && (resembles?.test(example) ?? true)) };
  });
  const sampled = await narrow(sample, likely, Infinity, context);
  const checked = await narrow(from, sampled, 1, context);
  const held = (i: number): boolean => checked[i]!.readers[0] === sampled[i]!.readers[0];
  const doubtful = checked.map((column, i) => (held(i) ? { ...column, readers: [] } : column));
  const settled = await narrow(from, doubtful, Infinity, context);
  return columns.map((_, i) => (held(i) ? checked : settled)[i]!.readers[0]);
}
