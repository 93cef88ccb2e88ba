// What formats with one CRS for a column, or one geometry for a row, ask of a frame.
import { quoteText } from "../../engines/duckdb/quote.js";
import { type Field, isSpatial } from "../../sql/types.js";
import { SourceError } from "../errors.js";
import type { Options } from "../options.js";
import { indexOfField } from "../rows.js";
import type { Context, Rows } from "../source.js";

/** The index of the column that the option `geometry.column` names, else of `geometry`, else of the first geometry. */
export function mainGeometry(fields: readonly Field[], options: Options, format: string): number {
  const chosen = options.text("geometry.column");
  const spatial = (i: number): boolean => i >= 0 && isSpatial(fields[i]!.type);
  const index = [indexOfField(fields, chosen ?? "geometry"), ...(chosen ? [] : fields.keys())].find(spatial);
  if (index !== undefined) return index;
  if (chosen) throw new SourceError(`The option geometry.column names "${chosen}", which is not a geometry column.`);
  throw new SourceError(`${format} needs a geometry column. Make one, for example with ST_Point or ST_GeomFromWKT.`);
}

/** Gives each geometry column whose SRID may vary the one SRID that its rows really have. */
export async function withFixedSrids(rows: Rows, { engine, run }: Context): Promise<Rows> {
  const [fields, items] = [[...rows.fields], rows.fields.map((_, i) => `c${i}`)];
  for (const [i, { name, type }] of rows.fields.entries()) {
    if (!isSpatial(type) || type.srid !== "varies") continue;
    const found = await engine.rows(
      `SELECT DISTINCT c${i}.srid AS srid FROM (${rows.sql}) WHERE c${i}.shape IS NOT NULL LIMIT 2`,
      run,
    );
    if (found.length > 1) {
      throw new SourceError(
        `The column ${name} mixes the SRIDs ${found[0]!.srid} and ${found[1]!.srid}, and this format has one. Use ST_Transform first.`,
      );
    }
    fields[i] = { name, type: { kind: type.kind, srid: Number(found[0]?.srid ?? 0) } };
    items[i] = `c${i}.shape AS c${i}`;
  }
  return { fields, sql: `SELECT ${items} FROM (${rows.sql})` };
}

export async function crsDefinition(
  srid: number,
  { engine, run }: Context,
): Promise<{ projjson: string; code: string }> {
  const [row] = await engine.rows(
    `SELECT projjson, crs_name AS code FROM duckdb_coordinate_systems() WHERE auth_name IN ('EPSG', 'ESRI') AND auth_code = ${quoteText(String(srid))} ORDER BY auth_name LIMIT 1`,
    run,
  );
  if (row) return { projjson: String(row.projjson), code: String(row.code) };
  throw new SourceError(
    `The SRID ${srid} is not a known coordinate system, so it cannot be saved. Change it with ST_SetSRID.`,
  );
}
