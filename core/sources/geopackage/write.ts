// GeoPackage, through the GDAL inside DuckDB's spatial extension.
import { quoteName, quoteText } from "../../engines/duckdb/quote.js";
import { type DataType, DOUBLE, INT, isFloating, isIntegral } from "../../sql/types.js";
import { SourceError, shown } from "../errors.js";
import { freeName, indexOfField } from "../rows.js";
import type { Context, Rows } from "../source.js";
import { readSqlite } from "../sqlite/database.js";
import { listFiles } from "../storage/listing.js";
import { flatten } from "../write/flatten.js";
import { crsDefinition, mainGeometry, withFixedSrids } from "../write/geometry-columns.js";
import type { Sink } from "../write/sink.js";
import { layersOf } from "./read.js";

const KEPT = ["boolean", "string", "binary", "date", "timestamp", "timestamp_ntz"];
/** The digits that a double is sure to keep. */
const DOUBLE_DIGITS = 15;

const isShortDecimal = (type: DataType): boolean => type.kind === "decimal" && type.precision <= DOUBLE_DIGITS;

/** GDAL takes keys from a field of the key's name, but leaves that field empty unless its case differs. */
const inOtherCase = (name: string): string =>
  name.replace(/[a-z]/i, (letter) => (letter < "a" ? letter.toLowerCase() : letter.toUpperCase()));

/** The column named `wanted` serves as the table's key if it can. Otherwise the key gets another name. */
async function keyName(wanted: string, { fields, sql }: Rows, { engine, run }: Context): Promise<string> {
  const index = indexOfField(fields, wanted);
  if (index >= 0 && isIntegral(fields[index]!.type) && inOtherCase(wanted) !== wanted) {
    const [row] = await engine.rows(
      `SELECT count(DISTINCT c${index}) FILTER (c${index} >= 0) = count(*) AS usable FROM (${sql})`,
      run,
    );
    if (row!.usable) return fields[index]!.name;
  }
  return freeName(
    "fid",
    fields.map(({ name }) => name),
  );
}

async function survey(column: string, { sql }: Rows, { engine, run }: Context): Promise<string> {
  const [row] = await engine.rows(
    `SELECT list(DISTINCT ST_GeometryType(${column})::VARCHAR) AS kinds, bool_or(ST_ZMFlag(${column}) > 0) AS deep FROM (${sql}) WHERE ${column} IS NOT NULL`,
    run,
  );
  const kinds = (row!.kinds ?? []) as string[];
  return kinds.length === 1 && !row!.deep ? `, GEOMETRY_TYPE '${kinds[0]}'` : "";
}

export const geoPackageSink: Sink = {
  name: "geopackage",
  readsTwice: true,
  standsAlone: true,
  extension: () => ".gpkg",
  async prepare(given, context) {
    const main = mainGeometry(given.fields, context.options, "A GeoPackage");
    const keeps = (type: DataType, i: number): boolean =>
      i === main || isIntegral(type) || isFloating(type) || isShortDecimal(type) || KEPT.includes(type.kind);
    const { fields, sql } = await withFixedSrids(flatten(given, keeps), context);
    const stored = fields.map(({ name, type }) => ({
      name,
      type: isShortDecimal(type) ? DOUBLE : type.kind === "tinyint" ? INT : type,
    }));
    const items = fields.map(({ type }, i) =>
      stored[i]!.type === type ? `c${i}` : `CAST(c${i} AS ${stored[i]!.type.kind}) AS c${i}`,
    );
    return { fields: stored, sql: `SELECT ${items} FROM (${sql})` };
  },
  async checkReplaceable(path, context) {
    const [file] = await listFiles({ ...context, paths: [path] });
    const layers = [...(await readSqlite(file!, "a GeoPackage", (database) => layersOf(database, file!))).keys()];
    const others = layers.filter((name) => name.toLowerCase() !== context.options.text("tableName")?.toLowerCase());
    if (others.length === 0) return;
    throw new SourceError(
      `Will not rewrite ${shown(path)}: its table ${others[0]} would be lost. Save to another file, or name its only table in the option tableName.`,
    );
  },
  async keyIn(path, context) {
    const [file] = await listFiles({ ...context, paths: [path] });
    const keys = await readSqlite(file!, "a GeoPackage", (database) =>
      database.rows("SELECT name FROM gpkg_contents, pragma_table_info(table_name) WHERE pk > 0"),
    );
    return keys.length === 1 ? keys[0]!.name! : undefined;
  },
  async write(rows, path, context, wantedKey = "fid") {
    const { engine, run, options } = context;
    const main = mainGeometry(rows.fields, options, "A GeoPackage");
    const { name, type } = rows.fields[main]!;
    const srid = "srid" in type ? Number(type.srid) : 0;
    const key = await keyName(wantedKey, rows, context);
    const layerOptions = [`GEOMETRY_NAME=${name}`, `FID=${key}`].map(quoteText);
    const settings =
      `FORMAT gdal, DRIVER 'GPKG', LAYER_NAME ${quoteText(options.text("tableName") ?? "features")}, LAYER_CREATION_OPTIONS (${layerOptions})` +
      `${srid ? `, SRS ${quoteText((await crsDefinition(srid, context)).code)}` : ""}${await survey(`c${main}`, rows, context)}`;
    const items = rows.fields.map((field, i) => {
      if (field.name === key) return `c${i}::BIGINT AS ${quoteName(inOtherCase(key))}`;
      return `c${i}${field.type.kind === "timestamp" ? "::TIMESTAMPTZ" : ""} AS ${quoteName(field.name)}`;
    });
    await engine.run(`COPY (SELECT ${items} FROM (${rows.sql})) TO ${quoteText(path)} (${settings})`, run);
  },
};
