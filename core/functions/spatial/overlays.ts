// Functions that combine and cut geometries.
import { collection, polygon } from "../../geometry/build.js";
import { jsts } from "../../geometry/jsts.js";
import { type Geometry, isCollection } from "../../geometry/types.js";
import type { FunctionEntry, SqlContext } from "../../sql/function.js";
import { facesOf, split } from "./algorithms/split.js";
import { subdivide } from "./algorithms/subdivide.js";
import { define, refuse } from "./define.js";
import { LINE, NOTCHED, OTHER_SQUARE, RING, SQUARE, wkt } from "./samples.js";
import { EMPTY_POLYGON, isKind, where } from "./sql.js";

const PAIR = "a geometry, b geometry";

/** GEOS gives Sedona's answer, except for collections, empty geometries and measures. */
function overlaySql(name: string, [a, b]: string[], context: SqlContext): string {
  const isPlain = (shape: string): string =>
    `NOT ST_HasM(${shape}) AND NOT ${isKind(shape, "GEOMETRYCOLLECTION")} AND NOT ST_IsEmpty(${shape})`;
  return where(`${isPlain(a!)} AND ${isPlain(b!)}`, `${name}(${a}, ${b})`, context);
}

/** Runs an operation that cannot take a geometry collection. */
function uniform(a: Geometry, b: Geometry, operation: "union" | "difference" | "symDifference"): Geometry {
  const mixed = [a, b].find((shape) => shape.getGeometryType() === "GeometryCollection");
  if (mixed && !a.isEmpty() && !b.isEmpty()) refuse(mixed, "parts of one kind (see ST_CollectionExtract)");
  return a[operation](b);
}

function intersection(a: Geometry, b: Geometry): Geometry {
  if (!a.intersects(b)) return polygon([]);
  if (a.contains(b)) return b;
  return b.contains(a) ? a : a.intersection(b);
}

function difference(a: Geometry, b: Geometry): Geometry {
  if (!a.intersects(b)) return a;
  return b.contains(a) ? polygon([]) : uniform(a, b, "difference");
}

export function unionOf(shapes: (Geometry | null)[]): Geometry {
  if (shapes.includes(null)) throw new Error("The array holds a NULL. Remove it first, with array_compact.");
  return collection("GeometryCollection", shapes as Geometry[]).union();
}

const unionSql = (list: string): string => `list_aggregate(${list}, 'ST_Union_Agg')`;

function mergeLines(shape: Geometry): Geometry {
  if (shape.getGeometryType() !== "MultiLineString") return collection("GeometryCollection", []);
  const merger = new (jsts().operation.linemerge.LineMerger)();
  merger.add(shape);
  const lines = merger.getMergedLineStrings().toArray();
  return lines.length === 1 ? lines[0]! : collection("MultiLineString", lines);
}

export const overlays: FunctionEntry[] = [
  define({
    name: "ST_Intersection",
    help: "Gives what two geometries share; an empty polygon where that is nothing.",
    example: `ST_Intersection(${SQUARE}, ${OTHER_SQUARE})`,
    params: PAIR,
    returns: "geometry",
    sql: ([a, b], context) =>
      `CASE WHEN NOT ST_Intersects(${a}, ${b}) THEN ${EMPTY_POLYGON} WHEN ST_Contains(${a}, ${b}) THEN ${b}
        WHEN ST_Contains(${b}, ${a}) THEN ${a} ELSE ${overlaySql("ST_Intersection", [a!, b!], context)} END`,
    js: intersection,
  }),
  define({
    name: "ST_Difference",
    help: "Gives the part of a that lies outside b.",
    example: `ST_Difference(${SQUARE}, ${OTHER_SQUARE})`,
    params: PAIR,
    returns: "geometry",
    sql: ([a, b], context) =>
      `CASE WHEN NOT ST_Intersects(${a}, ${b}) THEN ${a} WHEN ST_Contains(${b}, ${a}) THEN ${EMPTY_POLYGON}
        ELSE ${overlaySql("ST_Difference", [a!, b!], context)} END`,
    js: difference,
  }),
  define({
    name: "ST_SymDifference",
    help: "Gives what lies in one of two geometries but not in both.",
    example: `ST_SymDifference(${SQUARE}, ${OTHER_SQUARE})`,
    params: PAIR,
    returns: "geometry",
    sql: (args, context) => overlaySql("ST_SymDifference", args, context),
    js: (a: Geometry, b: Geometry) => uniform(a, b, "symDifference"),
  }),
  {
    name: "ST_Union",
    help: "Merges two geometries, or an array of them.",
    example: `ST_Union(${SQUARE}, ${OTHER_SQUARE})`,
    signatures: [
      {
        params: PAIR,
        returns: "geometry",
        sql: (args, context) => overlaySql("ST_Union", args, context),
        js: (a: Geometry, b: Geometry) => uniform(a, b, "union"),
      },
      {
        params: "geoms array<geometry>",
        returns: "geometry",
        sql: ([list], context) =>
          where(`len(${list}) > 0 AND list_count(${list}) = len(${list})`, unionSql(list!), context),
        js: unionOf,
      },
    ],
  },
  define({
    name: "ST_UnaryUnion",
    help: "Merges the parts of one geometry.",
    example: `ST_UnaryUnion(ST_Collect(${SQUARE}, ${OTHER_SQUARE}))`,
    params: "geom geometry",
    returns: "geometry",
    sql: ([shape], context) =>
      where(`ST_Area(${shape}) > 0 AND NOT ST_HasM(${shape})`, unionSql(`[${shape}]`), context),
    js: (shape: Geometry) => shape.union(),
  }),
  define({
    name: "ST_Split",
    help: "Cuts lines or polygons with a blade; NULL where the blade cannot cut that kind of geometry.",
    example: `ST_Split(${SQUARE}, ${LINE})`,
    params: "geom geometry, blade geometry",
    returns: "geometry",
    js: split,
  }),
  define({
    name: "ST_SubDivide",
    help: "Cuts a geometry into an array of pieces, each with at most maxVertices.",
    example: `ST_SubDivide(${NOTCHED}, 5)`,
    params: "geom geometry, maxVertices int",
    returns: "array<geometry>",
    js: subdivide,
  }),
  define({
    name: "ST_SubDivideExplode",
    kind: "generator",
    column: () => "geom",
    help: "Cuts a geometry into pieces of at most maxVertices, and gives a row for each.",
    example: `ST_SubDivideExplode(${NOTCHED}, 5)`,
    params: "geom geometry, maxVertices int",
    returns: "array<geometry>",
    js: subdivide,
  }),
  define({
    name: "ST_LineMerge",
    help: "Joins the lines of a multiline end to end; an empty collection for any other geometry.",
    example: `ST_LineMerge(${wkt("MULTILINESTRING ((0 0, 3 4), (3 4, 6 4))")})`,
    params: "lines geometry",
    returns: "geometry",
    js: mergeLines,
  }),
  define({
    name: "ST_Polygonize",
    help: "Gives every polygon that the lines of a collection enclose. The lines must meet only at their ends.",
    example: `ST_Polygonize(ST_Multi(${RING}))`,
    params: "lines geometry",
    returns: "geometry",
    js: (shape: Geometry) => collection("GeometryCollection", isCollection(shape) ? facesOf(shape) : []),
  }),
  define({
    name: "ST_BuildArea",
    help: "Gives the area that lines enclose, with inner rings as holes; NULL where they enclose none.",
    example: `ST_BuildArea(${RING})`,
    params: "lines geometry",
    returns: "geometry",
    sql: ([shape], context) =>
      `CASE WHEN ST_IsEmpty(${shape}) THEN ${shape}
        ELSE ${context.bind(`ST_BuildArea(${shape})`, (area) => `CASE WHEN NOT ST_IsEmpty(${area}) THEN ${area} END`)} END`,
  }),
];
