// What a Parquet file says of itself.

import { sridOfCrs } from "../../geometry/crs.js";
import { blame, unreadable } from "../errors.js";
import { LONGITUDE_LATITUDE } from "../geometry-facts.js";
import { fileList } from "../rows.js";
import { ByteReader } from "../storage/byte-reader.js";
import type { InputFile } from "../storage/input-file.js";
import { wrongFormat } from "../storage/signature.js";

const MAGIC = "PAR1";

export interface GeoColumn {
  readonly encoding?: string;
  readonly geometry_types?: readonly string[];
  readonly bbox?: readonly number[];
  readonly crs?: object | string | null;
  readonly edges?: string;
  readonly covering?: { readonly bbox?: Readonly<Record<string, readonly string[]>> };
}

interface GeoMetadata {
  readonly version?: string;
  readonly primary_column?: string;
  readonly columns: Readonly<Record<string, GeoColumn>>;
}

export interface Footer {
  readonly file: InputFile;
  /** The name by which DuckDB reads it. */
  readonly path: string;
  /** Equal for files with the same columns. */
  readonly layout: string;
  readonly metadata: ReadonlyMap<string, string>;
  /** By column name, as DuckDB prints them. */
  readonly logicalTypes: ReadonlyMap<string, string>;
}

async function checkEnds(file: InputFile): Promise<void> {
  if ((await file.head(4)).toString() !== MAGIC) throw await wrongFormat(file, "a Parquet file");
  const reader = await ByteReader.open(file);
  try {
    reader.position = reader.size - 4;
    if (reader.size >= 12 && (await reader.take(4, "its footer")).toString() === MAGIC) return;
    throw unreadable(file.path, "the Parquet footer is missing; the file is truncated.", `byte ${reader.size}`);
  } finally {
    await reader.close();
  }
}

export async function readFooter(file: InputFile): Promise<Footer> {
  const { engine, run } = file.context;
  const path = await file.scannable();
  const sql =
    `SELECT (SELECT list([name, logical_type, concat_ws(' ', type, repetition_type, num_children, converted_type, scale, precision)]) ` +
    `FROM parquet_schema(${fileList([path])})) AS columns, ` +
    `(SELECT list([key, value]) FROM parquet_kv_metadata(${fileList([path])}) WHERE key <> 'ARROW:schema') AS metadata`;
  const [row] = await engine.rows(sql, run).catch(async (error: unknown) => {
    if (!/^(s3|https?):/.test(path)) await checkEnds(file);
    throw blame(error, file.path, "in its footer");
  });
  const columns = (row!.columns as [string, string | null, string][]).slice(1);
  const pairs = (row!.metadata ?? []) as [Uint8Array, Uint8Array | null][];
  const text = (bytes: Uint8Array | null): string => Buffer.from(bytes ?? []).toString();
  return {
    file,
    path,
    layout: JSON.stringify(columns),
    metadata: new Map(pairs.map(([key, value]) => [text(key), text(value)])),
    logicalTypes: new Map(columns.map(([name, logical]) => [name, logical ?? ""])),
  };
}

export function metadataJson<T>({ file, metadata }: Footer, key: string): T | undefined {
  try {
    return metadata.has(key) ? (JSON.parse(metadata.get(key)!) as T) : undefined;
  } catch (error) {
    throw blame(error, file.path, `in its "${key}" metadata`);
  }
}

export function geoMetadataOf(footer: Footer): GeoMetadata | undefined {
  const geo = metadataJson<GeoMetadata>(footer, "geo");
  if (geo === undefined || (geo?.columns && Object.values(geo.columns).every(Boolean))) return geo;
  throw unreadable(footer.file.path, 'its "geo" metadata describes no columns.');
}

/** GeoParquet means longitude and latitude by a missing CRS, and an unknown one by null. */
export function sridOfGeoColumn({ crs }: GeoColumn): number {
  return crs === undefined ? LONGITUDE_LATITUDE : crs === null ? 0 : sridOfCrs(crs as string);
}

/** The SRID that Parquet's own geometry type gives a column. */
export function sridOfLogicalType(footer: Footer, name: string): number {
  const crs = /crs=(.*?)(, algorithm=[^,]*)?\)$/s.exec(footer.logicalTypes.get(name) ?? "")?.[1];
  if (!crs || crs === "<null>") return LONGITUDE_LATITUDE;
  if (crs.startsWith("srid:")) return Number(crs.slice("srid:".length)) || 0;
  return sridOfCrs(crs.startsWith("projjson:") ? (footer.metadata.get(crs.slice("projjson:".length)) ?? "") : crs);
}
