// A frame as a GeoJSON FeatureCollection.

import type * as GeoJSON from "geojson";
import type { Engine, RunOptions } from "../../engines/engine.js";
import { transform } from "../../geometry/crs.js";
import { toGeoJSON } from "../../geometry/geojson.js";
import type { Geometry } from "../../geometry/types.js";
import { SqlError } from "../../sql/errors.js";
import type { Relation } from "../../sql/plan.js";
import { type DataType, isSpatial, typeName } from "../../sql/types.js";
import { type Decimal, keysOf, membersOf, microsOf, structValue } from "../../sql/values.js";
import { namedArguments } from "../options.js";
import { findColumn } from "../plans/column-lookup.js";
import { tuplesOf } from "./rows.js";
import { cellText } from "./text-table.js";

export interface GeoJsonOptions {
  /** The column that gives each feature its geometry. By default, the first that holds geometries. */
  geometry?: string;
}

const DIGITS_OF_A_DOUBLE = 15;

function inDegrees(shape: Geometry): GeoJSON.Geometry {
  const srid = shape.getSRID();
  return toGeoJSON(srid === 0 || srid === 4326 ? shape : transform(shape, srid, 4326));
}

function isoTimestamp(date: Date): string {
  const rest = microsOf(date) - BigInt(date.getTime()) * 1000n;
  return rest === 0n ? date.toISOString() : date.toISOString().replace("Z", `${String(rest).padStart(3, "0")}Z`);
}

/** A value that JSON can hold. A number that a double would change becomes text. */
function jsonValue(value: unknown, type: DataType): unknown {
  if (value === null) return null;
  switch (type.kind) {
    case "bigint":
      return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    case "decimal":
      return String((value as Decimal).unscaled).replace(/^-|0+$/g, "").length <= DIGITS_OF_A_DOUBLE
        ? Number(value)
        : String(value);
    case "float":
    case "double":
      return Number.isFinite(value) ? Number(cellText(value, type)) : String(value);
    case "timestamp":
      return isoTimestamp(value as Date);
    case "timestamp_ntz":
      return isoTimestamp(value as Date).slice(0, -1);
    case "date":
    case "interval":
      return cellText(value, type);
    case "binary":
    case "image":
      return Buffer.from(value as Uint8Array).toString("base64");
    case "geometry":
    case "geography":
      return inDegrees(value as Geometry);
    case "array":
      return (value as unknown[]).map((item) => jsonValue(item, type.element));
    case "map":
      return Object.fromEntries(
        [...(value as Map<unknown, unknown>)].map(([key, item]) => [
          cellText(key, type.key),
          jsonValue(item, type.value),
        ]),
      );
    case "struct":
      return structValue(
        membersOf(value, type.fields).map((member, i) => jsonValue(member, type.fields[i]!.type)),
        type.fields,
      );
    default:
      return value;
  }
}

export async function featureCollection(
  engine: Engine,
  plan: Relation,
  given: GeoJsonOptions,
  options: RunOptions,
): Promise<GeoJSON.FeatureCollection<GeoJSON.Geometry | null>> {
  const { geometry } = namedArguments<GeoJsonOptions>("toGeoJSON", [given], ["geometry"]);
  const { output } = plan;
  const column = geometry === undefined ? output.find(({ type }) => isSpatial(type)) : findColumn(output, geometry);
  if (!column) throw new SqlError("toGeoJSON needs a geometry column. Make one with ST_Point or ST_GeomFromWKT.");
  if (!isSpatial(column.type))
    throw new SqlError(`The column "${column.name}" is ${typeName(column.type)}, not geometry.`);
  const [index, names] = [output.indexOf(column), keysOf(output)];
  const features = tuplesOf(await engine.execute(plan, options)).map((row) => {
    const values = row.map((value, i) => jsonValue(value, output[i]!.type));
    const properties = Object.fromEntries(names.map((name, i) => [name, values[i]]).filter((_, i) => i !== index));
    return { type: "Feature", geometry: values[index] as GeoJSON.Geometry | null, properties } as const;
  });
  return { type: "FeatureCollection", features };
}
