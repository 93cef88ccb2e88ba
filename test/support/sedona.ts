import { SedonaContext } from "redrock";

export const sedona = SedonaContext.create();

/** The value of one SQL expression. */
// biome-ignore lint/suspicious/noShadowRestrictedNames: a function, not the method of objects
export async function valueOf(expression: string) {
  const [row] = await sedona.sql(`SELECT ${expression} AS v`).collect();
  return row.v;
}

/** The rows of a query, each as an array. */
export async function rowsOf(sql: string, session = sedona) {
  const frame = session.sql(sql);
  const names = (await frame.columns()).map((_, i) => `c${i}`);
  return (await frame.toDF(...names).collect()).map(Object.values);
}
