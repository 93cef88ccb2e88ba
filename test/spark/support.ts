// The expected types, values and names under cases/ are the answers of Spark 3.5.7, with ANSI off and in UTC.
import { expect } from "vitest";
import { rowsOf, sedona } from "../support/sedona.js";

type Text = string | null;

/** Values are given as CAST(… AS STRING) prints them, and binary ones in hexadecimal. */
export type Case = [expression: string, type: string, value: Text] | [expression: string, error: RegExp];
export type QueryCase = [query: string, types: string[], rows: Text[][]] | [query: string, error: RegExp];

export const SAMPLE_VIEW = `CREATE OR REPLACE TEMP VIEW t AS SELECT * FROM VALUES
  (1, 2, 1.5D, 1.25, NULL, DATE '2024-01-05'),
  (2, 9, -4D, 0.10, 'b', DATE '2024-01-01'),
  (3, 2, NULL, 7.33, '3', NULL),
  (4, 5, 10.25D, NULL, 'b', DATE '2023-12-31'),
  (5, NULL, 0.5D, 1.25, NULL, DATE '2024-03-01') AS v(id, n, x, d, s, day)`;

async function answerOf(query: string) {
  const frame = sedona.sql(query);
  const types = (await frame.dtypes()).map(([, type]) => type);
  const texts = types.map((type, i) => `${type === "binary" ? "hex" : "string"}(c${i}) AS c${i}`);
  const rows = await frame
    .toDF(...types.map((_, i) => `c${i}`))
    .selectExpr(...texts)
    .collect();
  return { types, rows: rows.map(Object.values) };
}

/** Maths libraries differ in a double's last digits. */
const settled = (text: Text, type: string) =>
  text && type.includes("double") ? text.replace(/\d+\.\d{9,}/g, (digits) => Number(digits).toPrecision(11)) : text;

export async function checkQuery(...[query, types, rows]: QueryCase) {
  if (types instanceof RegExp) return expect(rowsOf(query)).rejects.toThrow(types);
  const answer = await answerOf(query);
  const settle = (table: Text[][]) => table.map((row) => row.map((text, i) => settled(text, types[i])));
  expect({ types: answer.types, rows: settle(answer.rows) }).toEqual({ types, rows: settle(rows) });
}

export function checkExpression(...[expression, type, value]: Case) {
  const query = `SELECT ${expression}`;
  return type instanceof RegExp ? checkQuery(query, type) : checkQuery(query, [type], [[value]]);
}
