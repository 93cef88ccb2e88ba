// From a frame to its rows, with geometry in longitude and latitude. The frame's own engine does the work.
import type { DataFrame } from "../../core/frame/dataframe.js";
import { readBatches, stateOf } from "../../core/frame/state.js";
import { sridOfCrs } from "../../core/geometry/crs.js";
import { type Field, isSpatial, type SpatialType, typeName } from "../../core/sql/types.js";
import { requireColumn, Table } from "./table.js";

export interface SourceOptions {
  /** The geometry column to draw. The default is the first. */
  geometry?: string;
  /** The coordinate system of the geometry, such as `"EPSG:3857"`. The default is the column's SRID. */
  crs?: string | number;
}

/** A frame made ready to draw, before any row is read. */
export interface Located {
  /** The user's columns, renamed c0, c1…, since names may repeat; then any reprojected geometry. */
  readonly frame: DataFrame;
  /** The user's columns, under their own names. */
  readonly fields: readonly Field[];
  /** Where `frame` holds each wanted geometry in longitude and latitude. */
  readonly geometries: readonly number[];
}

export interface Source extends Located {
  readonly table: Table;
}

const WGS84 = 4326;

export function geometryColumn(fields: readonly Field[], name: string | undefined, option = "geometry"): number {
  const column =
    name === undefined ? fields.findIndex(({ type }) => isSpatial(type)) : requireColumn(fields, name, option);
  if (column >= 0 && isSpatial(fields[column]!.type)) return column;
  const problem =
    column < 0
      ? `The frame has no geometry column, only: ${fields.map((field) => field.name).join(", ")}.`
      : `The ${option} column "${name}" holds ${typeName(fields[column]!.type)}, not geometry.`;
  throw new TypeError(`${problem} Make one with ST_Point(longitude, latitude) or ST_GeomFromWKT(text).`);
}

function sridOption(crs: string | number): number {
  const srid = sridOfCrs(/^\d+$/.test(String(crs)) ? `EPSG:${crs}` : String(crs));
  if (srid !== 0) return srid;
  throw new RangeError(`The crs ${JSON.stringify(crs)} is not a known system. Give an EPSG code, such as "EPSG:3857".`);
}

/** SQL for a column in longitude and latitude, or undefined if it is so already. */
function reprojection(column: string, type: SpatialType, crs: SourceOptions["crs"]): string | undefined {
  const srid = crs === undefined ? type.srid : sridOption(crs);
  if (type.kind === "geography" || srid === 0 || srid === WGS84) return undefined;
  if (srid !== "varies") return `ST_Transform(${column}, 'EPSG:${srid}', 'EPSG:${WGS84}')`;
  // On a cluster the SRID of every file varies, and Sedona's ST_Transform is slow even when it changes nothing.
  const transformed = `ST_Transform(${column}, concat('EPSG:', ST_SRID(${column})), 'EPSG:${WGS84}')`;
  return `CASE WHEN ST_SRID(${column}) IN (0, ${WGS84}) THEN ST_SetSRID(${column}, ${WGS84}) ELSE ${transformed} END`;
}

/** `choose` picks the geometry columns, by index. The default is the one that `options` names. */
export async function locate(
  frame: DataFrame,
  options: SourceOptions,
  choose = (fields: readonly Field[]): number[] => [geometryColumn(fields, options.geometry)],
): Promise<Located> {
  stateOf(frame);
  const { fields } = await frame.schema();
  const added: string[] = [];
  const geometries = choose(fields).map((column) => {
    const sql = reprojection(`c${column}`, fields[column]!.type as SpatialType, options.crs);
    if (!sql) return column;
    const index = fields.length + added.length;
    added.push(`${sql} AS c${index}`);
    return index;
  });
  const renamed = frame.toDF(...fields.map((_, column) => `c${column}`));
  return { frame: added.length > 0 ? renamed.selectExpr("*", ...added) : renamed, fields, geometries };
}

/** Reads the rows, or the first `limit` of them. */
export async function readLocated(located: Located, limit?: number): Promise<Source> {
  const batches = await readBatches(
    limit === undefined ? located.frame : located.frame.limit(limit),
    "Reading the map's rows",
  );
  return { ...located, table: new Table(located.fields, batches) };
}

/** The rows of a frame. Column `geometries[0]` of `table` is the geometry to draw. */
export async function readSource(frame: DataFrame, options: SourceOptions = {}, limit?: number): Promise<Source> {
  return readLocated(await locate(frame, options), limit);
}
