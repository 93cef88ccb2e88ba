import { typeSql } from "../../engines/duckdb/physical.js";
import { commonType } from "../../sql/coercion.js";
import type { Table } from "../../sql/plan.js";
import { BIGINT, isIntegral, isSpatial, sameType, sridOf, typeName } from "../../sql/types.js";
import { SourceError } from "../errors.js";
import { fromClause, indexOfField, withoutHints } from "../rows.js";
import type { Context, Rows } from "../source.js";

/** Numbers rows that lack the file's key from its greatest on, so that the old rows keep theirs. */
function withKeys(rows: Rows, old: Table, from: string, name: string): Rows {
  const index = indexOfField(old.fields, name);
  if (index < 0 || !isIntegral(old.fields[index]!.type) || indexOfField(rows.fields, name) >= 0) return rows;
  const next = `(SELECT coalesce(max(t.c${index}), 0) FROM ${from}) + row_number() OVER ()`;
  return {
    fields: [...rows.fields, { name, type: BIGINT }],
    sql: `SELECT *, ${next} AS c${rows.fields.length} FROM (${rows.sql})`,
  };
}

/** The rows of a file that stands alone, and then the new ones, for writing the file afresh. */
export async function appended(
  old: Table,
  given: Rows,
  key: string | undefined,
  path: string,
  { run }: Context,
): Promise<Rows> {
  const from = await fromClause(old, withoutHints(run.signal));
  const rows = key === undefined ? given : withKeys(given, old, from, key);
  const refusal = (cause: string): Error => new SourceError(`Cannot append to ${path}: ${cause}.`);
  const places = rows.fields.map(({ name, type }) =>
    isSpatial(type) ? old.fields.findIndex((field) => isSpatial(field.type)) : indexOfField(old.fields, name),
  );
  const unmatched = rows.fields[places.indexOf(-1)] ?? old.fields.find((_, i) => !places.includes(i));
  if (unmatched) throw refusal(`only one of the file and the frame has the column ${unmatched.name}`);
  const fields = rows.fields.map(({ name, type }, i) => {
    const stored = old.fields[places[i]!]!.type;
    if (isSpatial(type) && sridOf(stored) !== type.srid)
      throw refusal(`its SRID is ${sridOf(stored)}, and the frame's is ${type.srid}`);
    const common = isSpatial(type) || sameType(stored, type) ? type : commonType([stored, type], false);
    if (!common) throw refusal(`its column ${name} is ${typeName(stored)}, and the frame's is ${typeName(type)}`);
    return { name, type: common };
  });
  const select = (place: (i: number) => number): string =>
    `SELECT ${fields.map(({ type }, i) => `CAST(t.c${place(i)} AS ${typeSql(type)}) AS c${i}`)}`;
  const before = `${select((i) => places[i]!)} FROM ${from}`;
  return { fields, from: old, sql: `${before} UNION ALL ${select((i) => i)} FROM (${rows.sql}) t` };
}
