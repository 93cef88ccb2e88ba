import { quoteName, quoteText } from "../../engines/duckdb/quote.js";
import { sridOfCrs } from "../../geometry/crs.js";
import { readWkb } from "../../geometry/wkb.js";
import { didYouMean } from "../../sql/errors.js";
import { geometry } from "../../sql/types.js";
import { mapSome } from "../concurrency.js";
import { blame, unreadable } from "../errors.js";
import { type FileFormat, unionOfFiles } from "../file-source.js";
import { indexOfField, keepRows, type RowStream, rowsOfTable, streamRows, uploadRows } from "../rows.js";
import type { Context, Rows } from "../source.js";
import { readSqlite, type Sqlite } from "../sqlite/database.js";
import { declaredTypes, sqliteRows } from "../sqlite/table.js";
import type { InputFile } from "../storage/input-file.js";

const CONTENTS =
  "SELECT table_name, data_type, identifier, description, last_change, min_x, min_y, max_x, max_y, srs_id FROM gpkg_contents";

/** WKB follows a header of 8 bytes and a box, whose size three of the flag bits give. */
const wkbSql = (blob: string): string =>
  `${blob}[[9, 41, 57, 57, 73][(('0x' || hex(${blob}[4:4]))::INTEGER >> 1 & 7) + 1]:]`;

export async function layersOf(database: Sqlite, file: InputFile): Promise<Map<string, string>> {
  if ((await declaredTypes(database, "gpkg_contents")).size === 0) {
    throw unreadable(file.path, 'it is a SQLite database, but not a GeoPackage. Read it with format("jdbc").');
  }
  return new Map((await database.rows(CONTENTS)).map((row) => [row.table_name!, row.data_type!]));
}

function chooseLayer(layers: ReadonlyMap<string, string>, file: InputFile): string {
  const wanted = file.context.options.text("tableName", "layer");
  const features = [...layers.keys()].filter((name) => layers.get(name) === "features");
  const candidates = features.length > 0 ? features : [...layers.keys()];
  const found = [...layers.keys()].find((name) => name.toLowerCase() === wanted?.toLowerCase());
  if (found ?? (wanted === undefined && candidates.length === 1)) return found ?? candidates[0]!;
  const listed = candidates.slice(0, 30).join(", ") || "none";
  if (wanted === undefined)
    throw unreadable(file.path, `set the option tableName (or layer) to one of its tables: ${listed}.`);
  throw unreadable(
    file.path,
    `it has no table "${wanted}".${didYouMean(wanted, layers.keys())} Its tables are: ${listed}.`,
  );
}

async function geometryColumnOf(database: Sqlite, table: string): Promise<{ name: string; srid: number } | undefined> {
  if ((await declaredTypes(database, "gpkg_geometry_columns")).size === 0) return undefined;
  const [row] = await database.rows(
    "SELECT column_name, organization, organization_coordsys_id AS code, definition FROM gpkg_geometry_columns " +
      `LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE lower(table_name) = lower(${quoteText(table)})`,
  );
  if (!row) return undefined;
  const srid = /^(epsg|esri)$/i.test(row.organization ?? "")
    ? Math.max(0, Number(row.code))
    : row.definition?.includes("[")
      ? sridOfCrs(row.definition)
      : 0;
  return { name: row.column_name!, srid };
}

/** Replaces the blobs of column `index` with geometries. */
async function decoded(blobs: Rows, index: number, srid: number, file: InputFile, context: Context): Promise<Rows> {
  const fields = blobs.fields.with(index, { name: blobs.fields[index]!.name, type: geometry(srid) });
  const replaced = (sql: string): string => `SELECT * REPLACE (${sql} AS c${index}) FROM (${blobs.sql})`;
  const blob = `CAST(c${index} AS BLOB)`;
  try {
    return await keepRows({ fields, sql: replaced(`ST_GeomFromWKB(${wkbSql(blob)})`) }, context);
  } catch {
    context.run.signal.throwIfAborted();
  }
  // DuckDB has no curves. This slower way turns them into lines, or says which row is damaged.
  const kept = await keepRows({ fields: blobs.fields, sql: replaced(wkbSql(blob)) }, context);
  let count = 0;
  const rows = async function* (): RowStream {
    try {
      for await (const some of streamRows(kept, context)) {
        for (const row of some) {
          count++;
          yield row.with(index, row[index] && readWkb(row[index] as Uint8Array));
        }
      }
    } catch (error) {
      throw blame(error, file.path, `row ${count}`);
    }
  };
  return rowsOfTable(await uploadRows(context, fields, rows()), context.run.signal);
}

function readFile(file: InputFile, context: Context): Promise<Rows> {
  return readSqlite(file, "a GeoPackage", async (database) => {
    const layers = await layersOf(database, file);
    if (context.options.flag("showMetadata")) {
      return keepRows(
        await sqliteRows(database, `(${CONTENTS})`, await declaredTypes(database, "gpkg_contents"), context),
        context,
      );
    }
    const table = chooseLayer(layers, file);
    const [declared, column] = [await declaredTypes(database, table), await geometryColumnOf(database, table)];
    const rows = await sqliteRows(database, quoteName(table), declared, context);
    const index = column ? indexOfField(rows.fields, column.name) : -1;
    return column && index >= 0 ? decoded(rows, index, column.srid, file, context) : keepRows(rows, context);
  });
}

export const geoPackageFormat: FileFormat = {
  name: "geopackage",
  belongs: (name) => /\.gpkg$/i.test(name),
  read: async (files, reading) => unionOfFiles(await mapSome(files, (file) => readFile(file, reading)), files),
};
