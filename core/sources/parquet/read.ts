// Parquet and GeoParquet, scanned in place. Files with different columns are merged by name.
import { typeSql } from "../../engines/duckdb/physical.js";
import { commonType } from "../../sql/coercion.js";
import type { ScanHints } from "../../sql/plan.js";
import { type Field, isSpatial, sameType, typeName } from "../../sql/types.js";
import { mapSome } from "../concurrency.js";
import { blame, unreadable } from "../errors.js";
import { FILE_NAME_COLUMN, type FileFormat, type FileRows, fileNumberSql } from "../file-source.js";
import { type Box, spatialWindows } from "../filters.js";
import { fileList, indexOfField } from "../rows.js";
import type { Reading } from "../source.js";
import type { InputFile } from "../storage/input-file.js";
import { type Column, columnsOf } from "./columns.js";
import { type Footer, type GeoColumn, geoMetadataOf, readFooter } from "./footer.js";
import { coveringSql, fileMayTouch, hasPlanarBoxes, overlapSql } from "./skipping.js";
import { SCHEMA_KEY } from "./stored-form.js";

/** Whether geometry is read from the `geo` metadata, and whether a file must have some. */
type GeoUse = "ignored" | "optional" | "required";

/** What files that are read in the same way share. */
interface Layout {
  readonly natural: readonly Field[];
  readonly columns: readonly Column[];
  readonly geo: ReadonlyMap<string, GeoColumn>;
}

interface Part {
  readonly footer: Footer;
  readonly geo: ReadonlyMap<string, GeoColumn>;
  readonly layout: Layout;
}

const readParquet = (paths: readonly string[], more = ""): string =>
  `read_parquet(${fileList(paths)}, hive_partitioning = false${more})`;

async function partsOf(files: readonly InputFile[], reading: Reading, use: GeoUse): Promise<Part[]> {
  const { engine, options } = reading;
  const legacy = options.flag("legacyMode");
  const layouts = new Map<string, Promise<Layout>>();
  const describe = async (footer: Footer, geo: Layout["geo"]): Promise<Layout> => {
    const { path } = footer.file;
    const described = await engine
      .adopt(`FROM ${readParquet([footer.path])}`, { description: path })
      .catch((error) => Promise.reject(blame(error, path)));
    const columns = columnsOf(footer, described.fields, geo, legacy);
    if (use === "required" && !legacy && !columns.some(({ type }) => isSpatial(type))) {
      throw unreadable(
        path,
        'it has no "geo" metadata. Read it as format("parquet"), or set legacyMode for a file from Sedona before 1.4.',
      );
    }
    return { natural: described.fields, columns, geo };
  };
  // The metadata is read here, with DuckDB's own reading of it turned off, since that refuses some valid files.
  await engine.run("SET GLOBAL enable_geoparquet_conversion = false");
  return mapSome(files, async (file) => {
    const footer = await readFooter(file);
    const geo = new Map(Object.entries((use !== "ignored" && geoMetadataOf(footer)?.columns) || {}));
    const traits = [...geo].map(([name, column]) => [
      name,
      column.encoding,
      [column.crs ?? typeof column.crs],
      column.covering,
      hasPlanarBoxes(column),
    ]);
    const key = JSON.stringify([footer.layout, footer.metadata.get(SCHEMA_KEY), traits]);
    if (!layouts.has(key)) layouts.set(key, describe(footer, geo));
    return { footer, geo, layout: await layouts.get(key)! };
  });
}

function mergedFields(parts: readonly Part[]): Field[] {
  const merged: Field[] = [];
  for (const [layout, { footer }] of new Map(parts.map((part) => [part.layout, part]))) {
    for (const { name, type } of layout.columns) {
      const index = indexOfField(merged, name);
      const earlier = merged[index]?.type ?? type;
      const spatial = isSpatial(earlier) && isSpatial(type) && ({ kind: type.kind, srid: "varies" } as const);
      const common = sameType(earlier, type) ? type : spatial || commonType([earlier, type], false);
      if (!common)
        throw unreadable(
          footer.file.path,
          `it is ${typeName(type)} here, but ${typeName(earlier)} in another file.`,
          `column ${name}`,
        );
      merged[index < 0 ? merged.length : index] = { name: merged[index]?.name ?? name, type: common };
    }
  }
  return merged;
}

function valueSql({ name, type }: Field, { columns }: Layout): string {
  const column = columns[indexOfField(columns, name)];
  const gainsSrid = column && isSpatial(column.type) && !sameType(column.type, type);
  const sql = gainsSrid
    ? `CASE WHEN ${column.sql} IS NOT NULL THEN {shape: ${column.sql}, srid: ${column.type.srid}} END`
    : column?.sql;
  return `CAST(${sql ?? "NULL"} AS ${typeSql(type)})`;
}

type Windows = readonly (readonly [column: string, window: Box])[];

function selectSql(
  fields: readonly Field[],
  parts: readonly Part[],
  numbers: readonly number[],
  windows: Windows,
): string {
  const { layout } = parts[numbers[0]!]!;
  const paths = numbers.map((number) => parts[number]!.footer.path);
  const conditions = windows.flatMap(([name, window]) => {
    const column = layout.columns.find((other) => other.name === name);
    return column?.boxed ? [overlapSql(column.sql, window)] : coveringSql(layout.geo.get(name), layout.natural, window);
  });
  const from = `${readParquet(paths, `, filename = '${FILE_NAME_COLUMN}'`)} AS parquet(${layout.natural.map((_, i) => `p${i}`)})`;
  const items = [...fields.map((field) => valueSql(field, layout)), fileNumberSql(paths, numbers)];
  return `SELECT ${items.join(", ")} FROM ${from} WHERE ${["true", ...conditions].join(" AND ")}`;
}

async function windowsOf(fields: readonly Field[], hints: ScanHints, reading: Reading): Promise<Windows> {
  const context = { ...reading, run: { ...reading.run, signal: hints.signal } };
  const found = await mapSome(fields, async ({ name, type }, i) =>
    type.kind === "geometry"
      ? (await spatialWindows(hints.filters, hints.columns[i]!, context)).map((box) => [name, box] as const)
      : [],
  );
  return found.flat();
}

async function read(files: readonly InputFile[], reading: Reading, use: GeoUse): Promise<FileRows> {
  const parts = await partsOf(files, reading, use);
  const fields = mergedFields(parts);
  return {
    fields,
    inPlace: true,
    async scan(chosen, hints) {
      const windows = await windowsOf(fields, hints, reading);
      const groups = new Map<Layout, number[]>();
      for (const number of chosen) {
        const { geo, layout } = parts[number]!;
        if (!windows.every(([name, window]) => fileMayTouch(geo.get(name), window))) continue;
        if (!groups.get(layout)?.push(number)) groups.set(layout, [number]);
      }
      if (groups.size === 0) return `SELECT ${fields.map(({ type }) => `CAST(NULL AS ${typeSql(type)})`)}, 0 LIMIT 0`;
      return [...groups.values()].map((numbers) => selectSql(fields, parts, numbers, windows)).join(" UNION ALL ");
    },
  };
}

const formatFor = (name: string, use: GeoUse): FileFormat => ({
  name,
  read: (files, reading) => read(files, reading, use),
});

export const parquetFormat = formatFor("parquet", "ignored");
export const geoParquetFormat = formatFor("geoparquet", "required");
/** GeoParquet where the files say so, and plain Parquet where they do not. */
export const anyParquetFormat = formatFor("parquet", "optional");
