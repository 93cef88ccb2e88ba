// JSON and GeoJSON, a record on each line. With `singleFile`, GeoJSON is one FeatureCollection.

import { fieldSql } from "../../engines/duckdb/physical.js";
import { type DataType, type Field, sridOf } from "../../sql/types.js";
import { excerpt, SourceError } from "../errors.js";
import { LONGITUDE_LATITUDE } from "../geometry-facts.js";
import { indexOfField, streamRows } from "../rows.js";
import type { Context, Rows } from "../source.js";
import { mainGeometry, withFixedSrids } from "../write/geometry-columns.js";
import type { Sink } from "../write/sink.js";
import { optionsNamed, textExtension, writeText } from "../write/text-file.js";
import { jsonPrinter, membersPrinter, orNull } from "./print.js";

const READ_OPTIONS = ["lineSep", "encoding", "dateFormat", "timestampFormat", "timestampNTZFormat"];

async function* linesOf(rows: Rows, print: (row: unknown[]) => string, context: Context): AsyncGenerator<string> {
  const lineEnd = context.options.text("lineSep") || "\n";
  for await (const some of streamRows(rows, context)) yield some.map((row) => print(row) + lineEnd).join("");
}

export const jsonSink: Sink = {
  name: "json",
  extension: textExtension(".json"),
  readOptions: (options) => optionsNamed(options, READ_OPTIONS),
  write(rows, path, context) {
    const members = membersPrinter(rows.fields, context.options);
    return writeText(
      linesOf(rows, (row) => `{${members(row)}}`, context),
      path,
      context.options,
    );
  },
};

/** Adds, as a column of its own, the geometry that a dotted `geometry.column` names within a struct. */
function liftGeometry(rows: Rows, { options }: Context): Rows {
  const path = options.text("geometry.column");
  if (!path?.includes(".") || indexOfField(rows.fields, path) >= 0) return rows;
  const [first, ...rest] = path.split(".");
  const root = indexOfField(rows.fields, first!);
  let [sql, type]: [string, DataType | undefined] = [`c${root}`, rows.fields[root]?.type];
  for (const name of rest) {
    if (type?.kind !== "struct" || indexOfField(type.fields, name) < 0) return rows;
    const index = indexOfField(type.fields, name);
    [sql, type] = [fieldSql(sql, type, index), type.fields[index]!.type];
  }
  const columns = rows.fields.map((_, i) => `c${i}`);
  return {
    fields: [...rows.fields, { name: path, type: type! }],
    sql: `SELECT ${columns}, ${sql} AS c${columns.length} FROM (${rows.sql})`,
  };
}

/** RFC 7946 has only longitude and latitude. Any other system is named in the older way, which GDAL still reads. */
function crsMember({ type }: Field): string[] {
  const srid = sridOf(type);
  return srid && srid !== LONGITUDE_LATITUDE
    ? [`"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::${srid}"}}`]
    : [];
}

function featurePrinter(
  fields: readonly Field[],
  main: number,
  extra: readonly string[],
  { options }: Context,
): (row: unknown[]) => string {
  const geometry = orNull(jsonPrinter(fields[main]!.type, options));
  const bag = fields.findIndex(
    ({ name, type }) => name === "properties" && (type.kind === "struct" || type.kind === "map"),
  );
  // Beside a properties column the others are the feature's own members, and a column named type is its type.
  const others = [...fields.keys()].filter((i) => i !== main && i !== bag && !(bag >= 0 && fields[i]!.name === "type"));
  const clash = bag >= 0 && others.find((i) => fields[i]!.name === "geometry") !== undefined;
  if (clash) throw new SourceError('A feature cannot have a second member named "geometry". Rename that column.');
  const members = membersPrinter(
    others.map((i) => fields[i]!),
    options,
  );
  const properties = bag >= 0 ? orNull(jsonPrinter(fields[bag]!.type, options)) : undefined;
  const own = bag >= 0 && indexOfField(fields, "crs") >= 0 ? [] : extra;
  const typed = bag >= 0 ? fields.findIndex(({ name }) => name === "type") : -1;
  return (row) => {
    if ((row[typed] ?? "Feature") !== "Feature") {
      throw new SourceError(
        `Beside a column named properties, the column type holds ${excerpt(String(row[typed]))}, but a feature's type is "Feature". Rename one of them.`,
      );
    }
    const rest = members(others.map((i) => row[i]));
    const tail = properties ? [`"properties":${properties(row[bag])}`, ...rest] : [`"properties":{${rest}}`];
    return `{${['"type":"Feature"', ...own, `"geometry":${geometry(row[main])}`, ...tail]}}`;
  };
}

export const geoJsonSink: Sink = {
  name: "geojson",
  extension: textExtension(".json"),
  readOptions: (options) => optionsNamed(options, READ_OPTIONS),
  prepare: (rows, context) => withFixedSrids(liftGeometry(rows, context), context),
  write(rows, path, context) {
    const { options } = context;
    const main = mainGeometry(rows.fields, options, "GeoJSON");
    const crs = crsMember(rows.fields[main]!);
    if (!options.flag("singleFile"))
      return writeText(linesOf(rows, featurePrinter(rows.fields, main, crs, context), context), path, options);
    const feature = featurePrinter(rows.fields, main, [], context);
    let count = 0;
    const collection = async function* (): AsyncGenerator<string> {
      yield `{${['"type":"FeatureCollection"', ...crs, '"features":[']}`;
      for await (const some of streamRows(rows, context))
        yield some.map((row) => `${count++ ? "," : ""}\n${feature(row)}`).join("");
      yield "\n]}\n";
    };
    return writeText(collection(), path, options);
  },
};
