// Functions that read, set and change coordinate systems.
import { coordinate, mapVertices, relabel } from "../../geometry/build.js";
import { crsOfSrid, runsPastDateLine, transform } from "../../geometry/crs.js";
import { statedSrid } from "../../geometry/crs-names.js";
import type { Geometry } from "../../geometry/types.js";
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import { constantOf, type Expr } from "../../sql/plan.js";
import { define, sridFromArgument } from "./define.js";
import { crossesDateLine } from "./properties.js";
import { BERLIN, wkt } from "./samples.js";
import { isFlatPoint, where } from "./sql.js";

const WEB_MERCATOR_RADIUS = 6378137;
/** PROJ marks a failure with infinity, and puts a pole just beyond this in Mercator. */
const SANE_COORDINATE = 2e8;
const [NORTH_POLAR, SOUTH_POLAR, WORLD_MERCATOR] = [3574, 3409, 3395];

const shiftLongitude = (shape: Geometry): Geometry =>
  mapVertices(shape, (vertex) => {
    const { x, y, z } = vertex;
    return coordinate(x < 0 ? x + 360 : x > 180 ? x - 360 : x, y, z, vertex.getM());
  });

export function bestSrid(shape: Geometry): number {
  const box = (crossesDateLine(shape) ? shiftLongitude(shape) : shape).getEnvelopeInternal();
  const centre = box.centre();
  if (!centre) return WORLD_MERCATOR;
  if (!(box.getMinY() >= -90 && box.getMaxY() <= 90 && Number.isFinite(centre.x))) {
    throw new Error("The coordinates must be longitude and latitude. Use ST_Transform or ST_FlipCoordinates first.");
  }
  if (Math.abs(centre.y) >= 70 && box.getHeight() < 45) return centre.y > 0 ? NORTH_POLAR : SOUTH_POLAR;
  if (box.getWidth() >= 6) return WORLD_MERCATOR;
  const zone = Math.abs(centre.x) === 180 ? 59 : ((Math.floor((centre.x + 180) / 6) % 60) + 60) % 60;
  return (centre.y < 0 ? 32701 : 32601) + zone;
}

function constantSrid(crs: Expr | undefined): number | undefined {
  const text = constantOf(crs);
  return typeof text === "string" ? statedSrid(text) : undefined;
}

function transformSql(
  shape: string,
  from: number | undefined,
  to: number | undefined,
  context: SqlContext,
): string | undefined {
  if (!from || !to || !crsOfSrid(from) || !crsOfSrid(to)) return undefined;
  if (from === to) return shape;
  const nameOf = (srid: number): string => `'${srid > 32767 ? "ESRI" : "EPSG"}:${srid}'`;
  const byProj = context.bind(`ST_Transform(${shape}, ${nameOf(from)}, ${nameOf(to)}, true)`, (moved) => {
    const limits = ["XMin", "YMin", "XMax", "YMax"].map((name) => `abs(ST_${name}(${moved})) < ${SANE_COORDINATE}`);
    return where(limits.join(" AND "), moved, context);
  });
  // PROJ would wrap what lies past the date line.
  const [source, target] = [crsOfSrid(from)!, crsOfSrid(to)!];
  const edge = runsPastDateLine(source.proj)
    ? Math.PI * WEB_MERCATOR_RADIUS
    : source.geographic && runsPastDateLine(target.proj)
      ? 180
      : undefined;
  const general = edge
    ? where(`ST_XMin(${shape}) >= ${-edge} AND ST_XMax(${shape}) <= ${edge}`, byProj, context)
    : byProj;
  if (from !== 4326 || to !== 3857) return general;
  // The commonest case, in half the time that PROJ takes.
  const [x, y] = [`ST_XMin(${shape})`, `ST_YMin(${shape})`];
  return `CASE WHEN ${isFlatPoint(shape)} AND abs(${x}) <= 180 AND abs(${y}) < 89.9
    THEN ST_Point(${WEB_MERCATOR_RADIUS} * radians(${x}), ${WEB_MERCATOR_RADIUS} * asinh(tan(radians(${y})))) ELSE ${general} END`;
}

const fromOwnSrid: Signature = {
  params: "geom geometry, target string",
  returns: "geometry",
  srid: (args) => constantSrid(args[1]),
  sql: ([shape], context) => transformSql(shape!, Number(context.srid(0)), constantSrid(context.args[1]), context),
  js: (shape: Geometry, target: string) => {
    if (shape.getSRID()) return transform(shape, shape.getSRID(), target);
    throw new Error("The geometry has no SRID. Name the source, as in ST_Transform(geom, 'EPSG:4326', 'EPSG:3857').");
  },
};

const fromNamedSource: Signature = {
  params: "geom geometry, source string, target string, lenient? boolean",
  returns: "geometry",
  srid: (args) => constantSrid(args[2]),
  sql: ([shape, , , lenient], context) =>
    lenient && typeof constantOf(context.args[3]) !== "boolean"
      ? undefined
      : transformSql(shape!, constantSrid(context.args[1]), constantSrid(context.args[2]), context),
  js: (shape: Geometry, source: string, target: string) => transform(shape, source, target),
};

export const referenceSystems: FunctionEntry[] = [
  define({
    name: "ST_SRID",
    help: "Gives the EPSG code of a geometry's coordinate system, or 0.",
    example: `ST_SRID(ST_SetSRID(${BERLIN}, 4326))`,
    params: "geom geometry",
    returns: "int",
    sql: ([shape], context) => `CASE WHEN ${shape} IS NOT NULL THEN ${context.srid(0)} END`,
  }),
  define({
    name: "ST_SetSRID",
    help: "Sets the SRID, without changing any coordinate.",
    example: `ST_SetSRID(${BERLIN}, 4326)`,
    params: "geom geometry, srid int",
    returns: "geometry",
    ...sridFromArgument(1, ([shape]) => shape),
    js: relabel,
  }),
  {
    name: "ST_Transform",
    help: "Reprojects a geometry, from its own SRID or a named source. Longitude comes first.",
    example: `ST_Transform(${BERLIN}, 'EPSG:4326', 'EPSG:3857')`,
    signatures: [fromOwnSrid, fromNamedSource],
  },
  define({
    name: "ST_BestSRID",
    help: "Picks a projection in metres for a geometry in longitude and latitude: polar, a UTM zone, or World Mercator.",
    example: `ST_BestSRID(${BERLIN})`,
    params: "geom geometry",
    returns: "int",
    js: bestSrid,
  }),
  define({
    name: "ST_ShiftLongitude",
    help: "Moves longitudes from the range -180 to 180 into 0 to 360, or back.",
    example: `ST_ShiftLongitude(${wkt("LINESTRING (179 0, -179 0)")})`,
    params: "geom geometry",
    returns: "geometry",
    js: shiftLongitude,
  }),
];
