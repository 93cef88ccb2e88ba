// Geometry in Arrow: WKB, WKT and the native encodings, by their extension names.
import type { Field } from "apache-arrow";
import { collection, coordinate, lineString, point, polygon } from "../../geometry/build.js";
import { sridOfCrs } from "../../geometry/crs.js";
import type { Coordinate, Geometry } from "../../geometry/types.js";
import { readWkb } from "../../geometry/wkb.js";
import { fromWKT } from "../../geometry/wkt.js";
import type { SpatialType } from "../../sql/types.js";

type Vertex = number[] | Partial<Record<"x" | "y" | "z" | "m", number>>;

interface GeoArrowColumn {
  readonly type: SpatialType;
  /** Takes the stored value as plain arrays and objects. */
  decode(value: unknown): Geometry;
}

function nativeDecoders(field: Field, srid: number): Record<string, (value: never) => Geometry> {
  let innermost = field;
  while (innermost.type.children?.length === 1) innermost = innermost.type.children[0]!;
  const vertex = (value: Vertex): Coordinate => {
    if (!Array.isArray(value)) return coordinate(value.x!, value.y!, value.z, value.m);
    return innermost.name === "xym"
      ? coordinate(value[0]!, value[1]!, Number.NaN, value[2])
      : coordinate(value[0]!, value[1]!, value[2], value[3]);
  };
  const toPoint = (value: Vertex): Geometry => point(Number.isNaN(vertex(value).x) ? null : vertex(value), srid);
  const toLine = (path: Vertex[]): Geometry => lineString(path.map(vertex), srid);
  const toPolygon = (rings: Vertex[][]): Geometry =>
    polygon(
      rings.map((ring) => ring.map(vertex)),
      srid,
    );
  return {
    point: toPoint,
    linestring: toLine,
    polygon: toPolygon,
    multipoint: (parts: Vertex[]) => collection("MultiPoint", parts.map(toPoint), srid),
    multilinestring: (parts: Vertex[][]) => collection("MultiLineString", parts.map(toLine), srid),
    multipolygon: (parts: Vertex[][][]) => collection("MultiPolygon", parts.map(toPolygon), srid),
  };
}

export function geoArrowColumn(field: Field): GeoArrowColumn | undefined {
  const encoding = /^(?:geoarrow|ogc)\.(\w+)$/.exec(field.metadata?.get("ARROW:extension:name") ?? "")?.[1];
  if (!encoding) return undefined;
  const { crs, edges } = JSON.parse(field.metadata.get("ARROW:extension:metadata") || "{}") as {
    crs?: string;
    edges?: string;
  };
  const srid = crs ? sridOfCrs(crs) : 0;
  const decoders: Record<string, (value: never) => Geometry> = {
    ...nativeDecoders(field, srid),
    wkb: (bytes: Uint8Array) => readWkb(bytes, srid || undefined),
    wkt: (text: string) => fromWKT(text, srid),
  };
  const decode = decoders[encoding] as GeoArrowColumn["decode"] | undefined;
  return decode && { type: { kind: edges === "spherical" ? "geography" : "geometry", srid }, decode };
}
