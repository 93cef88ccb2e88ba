// From a frame to its rows, with geometry in longitude and latitude. The frame's own engine does the work.
import type { DataFrame } from "../../core/frame/dataframe.js";
import { stateOf } from "../../core/frame/state.js";
import { sridOfCrs } from "../../core/geometry/crs.js";
import type { Batch } from "../../core/sql/batch.js";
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

export interface Size {
  readonly rows: number;
  readonly vertices: number;
}

const READING = "Reading the map's rows";
/** No vertex takes more of WKB than this, with its share of the headers. */
const MOST_VERTEX_BYTES = 48;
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

export function readAll(located: Located): Promise<Source> {
  const { session, plan } = stateOf(located.frame);
  return session.observe(READING, async (options) => {
    const batches: Batch[] = [];
    // A stream copies the rows once less than a whole result does.
    for await (const batch of session.engine.stream(await plan(), options)) batches.push(batch);
    return { ...located, table: new Table(located.fields, batches) };
  });
}

/** Stops reading as soon as the frame is sure to pass a limit, and then says which. */
export function readUpTo(located: Located, limits: Size): Promise<Source & { readonly passed?: keyof Size }> {
  const { session, plan } = stateOf(located.frame.limit(limits.rows + 1));
  return session.observe(READING, async (options) => {
    const batches: Batch[] = [];
    let [rows, bytes] = [0, 0];
    let passed: keyof Size | undefined;
    for await (const batch of session.engine.stream(await plan(), options)) {
      batches.push(batch);
      rows += batch.length;
      for (const column of located.geometries)
        new Table([], [batch]).eachWkb(column, (_row, _view, _start, length) => {
          bytes += length;
        });
      passed = rows > limits.rows ? "rows" : bytes > limits.vertices * MOST_VERTEX_BYTES ? "vertices" : undefined;
      if (passed) break;
    }
    return { ...located, table: new Table(located.fields, batches), passed };
  });
}
