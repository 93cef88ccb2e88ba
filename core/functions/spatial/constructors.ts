// Functions that make geometries from numbers and from other geometries.
import { collect, collection, coordinate, lineString, point, polygon } from "../../geometry/build.js";
import { type Coordinate, type Geometry, isCollection, isLine } from "../../geometry/types.js";
import type { FunctionEntry, SqlContext } from "../../sql/function.js";
import { arrayOf, type DataType, withSrid } from "../../sql/types.js";
import { define, isPuntal, refuse, sridFromArgument } from "./define.js";
import { BERLIN, PARIS, POINT, POINTS, RING, wkt } from "./samples.js";
import { isFlat, isFlatPoint, isKind, native, where } from "./sql.js";

type Maybe<T> = T | null;

/** Clockwise from the first corner, whichever way the corners lie. */
export function rectangle(x1: number, y1: number, x2: number, y2: number, srid = 0): Geometry {
  return polygon(
    [[coordinate(x1, y1), coordinate(x1, y2), coordinate(x2, y2), coordinate(x2, y1), coordinate(x1, y1)]],
    srid,
  );
}

/** Gathers geometries into a multi geometry or a collection. One that is so already stays as it is. */
function gather(shapes: Maybe<Maybe<Geometry>[]>): Geometry {
  const parts = (shapes ?? []).filter((shape) => shape !== null);
  return parts.length === 1 && isCollection(parts[0]!) ? parts[0]! : collect(parts, parts[0]?.getSRID());
}

/** `gather` over a list of plain geometries. DuckDB's own drops empty parts and invents a Z of 0. */
export function gatherSql(list: string, type: DataType, context: SqlContext): string {
  const plain = withSrid(type, 0);
  const exact = context.js("gather", gather, [[list, arrayOf(plain)]], plain);
  return context.bind(`ST_Collect(${list})`, (all) => {
    const isWhole = `ST_NumGeometries(${all}) = len(${list}) AND ${isFlat(all)}`;
    return `CASE WHEN ${isWhole} AND (len(${list}) > 1 OR NOT ${isKind(all, "GEOMETRYCOLLECTION")}) THEN ${all} ELSE ${exact} END`;
  });
}

function lineThrough(shapes: Maybe<Geometry>[]): Geometry {
  const vertices = shapes.flatMap((shape) => {
    if (!shape) throw new Error("The array holds a NULL. Remove it first, with array_compact.");
    return isPuntal(shape) || isLine(shape) ? shape.getCoordinates() : refuse(shape, "points or lines");
  });
  return lineString(vertices);
}

const isRing = (path: Coordinate[]): boolean => path.length >= 3 && path[0]!.equals2D(path.at(-1)!);

function polygonOf(shell: Maybe<Geometry>, holes: Maybe<Maybe<Geometry>[]>, srid = 0): Maybe<Geometry> {
  const outer = shell?.getCoordinates();
  const inner = (holes ?? []).flatMap((hole) =>
    hole && isLine(hole) && hole.isClosed() ? [hole.getCoordinates()] : [],
  );
  if (!outer || (outer.length === 0 ? inner.length > 0 : ![outer, ...inner].every(isRing))) return null;
  return polygon([outer, ...inner], srid);
}

export const constructors: FunctionEntry[] = [
  define({
    name: "ST_Point",
    help: "Makes a point from x and y, which is longitude and then latitude.",
    example: BERLIN,
    params: "x double, y double",
    returns: "geometry",
    sql: native("ST_Point"),
  }),
  define({
    name: "ST_PointZ",
    help: "Makes a point with a Z.",
    example: "ST_PointZ(13.4, 52.5, 34, 4326)",
    params: "x double, y double, z double, srid int = 0",
    returns: "geometry",
    ...sridFromArgument(3, ([x, y, z]) => `ST_Force3DZ(ST_Point(${x}, ${y}), ${z})`),
  }),
  define({
    name: "ST_PointM",
    help: "Makes a point with a measure, and a Z of 0.",
    example: "ST_PointM(1, 2, 50)",
    params: "x double, y double, m double, srid int = 0",
    returns: "geometry",
    ...sridFromArgument(3, ([x, y, m]) => `ST_Force4D(ST_Point(${x}, ${y}), 0, ${m})`),
  }),
  define({
    name: "ST_PointZM",
    help: "Makes a point with a Z and a measure.",
    example: "ST_PointZM(1, 2, 3, 50)",
    params: "x double, y double, z double, m double, srid int = 0",
    returns: "geometry",
    ...sridFromArgument(4, ([x, y, z, m]) => `ST_Force4D(ST_Point(${x}, ${y}), ${z}, ${m})`),
  }),
  define({
    name: "ST_MakePoint",
    help: "Makes a point, with a Z and a measure where they are not NULL.",
    example: "ST_MakePoint(1, 2, 3)",
    params: "x double, y double, z double = NULL, m double = NULL",
    returns: "geometry",
    sql: ([x, y, z, m]) =>
      `CASE WHEN ${m} IS NOT NULL THEN ST_Force4D(ST_Point(${x}, ${y}), coalesce(${z}, 0), ${m})
        WHEN ${z} IS NOT NULL THEN ST_Force3DZ(ST_Point(${x}, ${y}), ${z}) ELSE ST_Point(${x}, ${y}) END`,
  }),
  define({
    name: "ST_MakePointM",
    help: "Makes a point with a measure and no Z.",
    example: "ST_MakePointM(1, 2, 50)",
    params: "x double, y double, m double",
    returns: "geometry",
    sql: ([x, y, m]) => `ST_Force3DM(ST_Point(${x}, ${y}), ${m})`,
  }),
  define({
    name: "ST_MakeEnvelope",
    help: "Makes a rectangle from two corners.",
    example: "ST_MakeEnvelope(13.1, 52.3, 13.8, 52.7, 4326)",
    params: "minX double, minY double, maxX double, maxY double, srid? int",
    returns: "geometry",
    ...sridFromArgument(4, (args) => `ST_MakeEnvelope(${args.slice(0, 4).join(", ")})`),
  }),
  define({
    name: "ST_PolygonFromEnvelope",
    help: "Makes a rectangle from two corners.",
    example: "ST_PolygonFromEnvelope(0, 0, 4, 3)",
    params: "minX double, minY double, maxX double, maxY double",
    returns: "geometry",
    sql: native("ST_MakeEnvelope"),
  }),
  {
    name: "ST_MakeLine",
    help: "Makes a line through the vertices of points and lines.",
    example: `ST_MakeLine(${BERLIN}, ${PARIS})`,
    signatures: [
      {
        params: "first geometry, second geometry",
        returns: "geometry",
        sql: ([a, b], context) =>
          where(`${isFlatPoint(a!)} AND ${isFlatPoint(b!)}`, `ST_MakeLine(${a}, ${b})`, context),
        js: (a: Geometry, b: Geometry) => lineThrough([a, b]),
      },
      {
        params: "geoms array<geometry>",
        returns: "geometry",
        sql: ([list], context) => {
          const points = `list_filter(${list}, ${context.lambda(1, (item) => `${isFlatPoint(item!)} AND NOT ST_IsEmpty(${item})`)})`;
          return where(`len(${list}) > 1 AND len(${points}) = len(${list})`, `ST_MakeLine(${list})`, context);
        },
        js: lineThrough,
      },
    ],
  },
  define({
    name: "ST_LineFromMultiPoint",
    help: "Makes a line through the points of a multipoint; NULL for any other geometry.",
    example: `ST_LineFromMultiPoint(${POINTS})`,
    params: "geom geometry",
    returns: "geometry",
    js: (shape: Geometry) => (shape.getGeometryType() === "MultiPoint" ? lineString(shape.getCoordinates()) : null),
  }),
  define({
    name: "ST_MakePolygon",
    help: "Makes a polygon from a closed line and holes; NULL where the line is not closed.",
    example: `ST_MakePolygon(${RING}, array(${wkt("LINESTRING (2 1, 3 1, 3 2, 2 1)")}))`,
    params: "shell geometry, holes array<geometry> = NULL",
    returns: "geometry",
    takesNull: true,
    js: polygonOf,
  }),
  define({
    name: "ST_Polygon",
    help: "Makes a polygon with an SRID from a closed line; NULL where the line is not closed.",
    example: `ST_Polygon(${RING}, 4326)`,
    params: "shell geometry, srid int",
    returns: "geometry",
    ...sridFromArgument(1),
    js: (shell: Geometry, srid: number) => polygonOf(shell, null, srid),
  }),
  {
    name: "ST_Collect",
    help: "Gathers geometries into a multi geometry or a collection, skipping NULLs.",
    example: `ST_Collect(${BERLIN}, ${PARIS})`,
    signatures: [
      {
        params: "geom geometry, ...more geometry",
        returns: "geometry",
        // The SRID is that of the first argument that is not NULL, which only `js` can tell where they differ.
        srid: (args) => {
          const [srid, ...others] = new Set(args.flatMap(({ type }) => ("srid" in type ? [type.srid] : [])));
          return others.length === 0 && srid !== "varies" ? (srid ?? 0) : undefined;
        },
        sql: (args, context) =>
          context.call?.srid === "varies"
            ? undefined
            : context.bind(`[${args.join(", ")}]`, (list) => gatherSql(list, context.type, context)),
        takesNull: true,
        js: (...shapes: Maybe<Geometry>[]) => gather(shapes),
      },
      {
        params: "geoms array<geometry>",
        returns: "geometry",
        sql: ([list], context) => gatherSql(list!, context.type, context),
      },
    ],
  },
  define({
    name: "ST_Multi",
    help: "Turns a point, line or polygon into a multi geometry of one part.",
    example: `ST_Multi(${POINT})`,
    params: "geom geometry",
    returns: "geometry",
    sql: ([shape], context) => where(`NOT ST_IsEmpty(${shape})`, `ST_Multi(${shape})`, context),
    js: (shape: Geometry) => gather([shape]),
  }),
  define({
    name: "ST_Points",
    help: "Gives every vertex, as a multipoint.",
    example: `ST_Points(${RING})`,
    params: "geom geometry",
    returns: "geometry",
    js: (shape: Geometry) =>
      collection(
        "MultiPoint",
        shape.getCoordinates().map((vertex) => point(vertex)),
      ),
  }),
];
