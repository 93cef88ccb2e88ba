import { typeSql } from "../../engines/duckdb/physical.js";
import { commonType } from "../../sql/coercion.js";
import type { Table } from "../../sql/plan.js";
import { isSpatial, sameType, sridOf, typeName } from "../../sql/types.js";
import { SourceError } from "../errors.js";
import { fromClause, indexOfField, withoutHints } from "../rows.js";
import type { Context, Rows } from "../source.js";

/** The rows of a file that stands alone, and then the new ones, for writing the file afresh. */
export async function appended(old: Table, rows: Rows, path: string, { run }: Context): Promise<Rows> {
  const refusal = (cause: string): Error => new SourceError(`Cannot append to ${path}: ${cause}.`);
  const places = rows.fields.map(({ name, type }) =>
    isSpatial(type) ? old.fields.findIndex((field) => isSpatial(field.type)) : indexOfField(old.fields, name),
  );
  const unmatched =
    rows.fields[places.indexOf(-1)] ?? old.fields.find(({ name }, i) => !places.includes(i) && name !== "fid");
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
  const before = `${select((i) => places[i]!)} FROM ${await fromClause(old, withoutHints(run.signal))}`;
  return { fields, from: old, sql: `${before} UNION ALL ${select((i) => i)} FROM (${rows.sql}) t` };
}
