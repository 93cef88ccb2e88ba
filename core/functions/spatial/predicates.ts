// Functions that test how two geometries lie to each other.

import { collect } from "../../geometry/build.js";
import { jsts } from "../../geometry/jsts.js";
import { leavesOf } from "../../geometry/parts.js";
import { type Geometry, isCollection } from "../../geometry/types.js";
import type { FunctionEntry } from "../../sql/function.js";
import { constantOf } from "../../sql/plan.js";
import { define } from "./define.js";
import { spheroidDistanceSql } from "./globe.js";
import { BERLIN, LINE, OTHER_SQUARE, PARIS, POINT, SQUARE } from "./samples.js";
import { isKind, native } from "./sql.js";

const predicate = (name: string, help: string, a: string, b: string): FunctionEntry =>
  define({
    name,
    help: `Tells whether ${help}.`,
    example: `${name}(${a}, ${b})`,
    params: "a geometry, b geometry",
    returns: "boolean",
    sql: native(name),
  });

/** JSTS trips over an empty part. */
function relate(...shapes: [Geometry, Geometry]): string {
  const [a, b] = shapes.map((shape) =>
    isCollection(shape) && !shape.isEmpty() ? collect(leavesOf(shape).filter((leaf) => !leaf.isEmpty())) : shape,
  );
  return String(a!.relate(b!));
}

function matches(matrix: string, pattern: string): boolean {
  if (pattern.length !== 9)
    throw new Error(`A DE-9IM pattern has 9 characters, but "${pattern.slice(0, 20)}" has ${pattern.length}.`);
  if (!/^[012TF*]{0,9}$/i.test(matrix)) throw new Error(`"${matrix.slice(0, 20)}" is not a DE-9IM matrix.`);
  return jsts().geom.IntersectionMatrix.matches(matrix.padEnd(9, "F"), pattern);
}

export const predicates: FunctionEntry[] = [
  predicate("ST_Intersects", "two geometries share any point", SQUARE, OTHER_SQUARE),
  predicate("ST_Disjoint", "two geometries share no point", SQUARE, BERLIN),
  predicate("ST_Contains", "b lies in a, and not only on its boundary", SQUARE, POINT),
  predicate("ST_Within", "a lies in b, and not only on its boundary", POINT, SQUARE),
  predicate("ST_Covers", "no point of b lies outside a", SQUARE, POINT),
  predicate("ST_CoveredBy", "no point of a lies outside b", POINT, SQUARE),
  predicate("ST_Touches", "two geometries meet, but their interiors do not", SQUARE, "ST_Point(4, 1)"),
  predicate(
    "ST_Overlaps",
    "two geometries of one dimension share some of their interiors, and neither covers the other",
    SQUARE,
    OTHER_SQUARE,
  ),
  predicate(
    "ST_Crosses",
    "the interiors of two geometries meet in a lower dimension, as where a line leaves a polygon",
    LINE,
    SQUARE,
  ),
  predicate("ST_Equals", "two geometries cover the same points", LINE, `ST_Reverse(${LINE})`),
  define({
    name: "ST_OrderingEquals",
    help: "Tells whether two geometries have the same x and y at each vertex, in the same order.",
    example: `ST_OrderingEquals(${LINE}, ST_Reverse(${LINE}))`,
    params: "a geometry, b geometry",
    returns: "boolean",
    js: (a: Geometry, b: Geometry) => a.equalsExact(b),
  }),
  define({
    name: "ST_DWithin",
    help: "Tells whether two geometries lie within a distance; with useSpheroid, in metres between their centroids.",
    example: `ST_DWithin(${BERLIN}, ${PARIS}, 1000000, true)`,
    params: "a geometry, b geometry, distance double, useSpheroid? boolean",
    returns: "boolean",
    sql: ([a, b, distance, useSpheroid], context) => {
      // DuckDB's own test is quick, but can be wrongly true for a polygon, as its ST_Distance can be wrongly 0.
      const planar = `CASE WHEN NOT ST_DWithin(${a}, ${b}, ${distance}) THEN false
        WHEN ${isKind(a!, "POINT")} AND ${isKind(b!, "POINT")} THEN ST_DWithin(${a}, ${b}, ${distance})
        ELSE ST_DWithin_GEOS(${a}, ${b}, ${distance}) END`;
      const choice = useSpheroid ? constantOf(context.args[3]) : false;
      if (choice === false) return planar;
      const curved = `CASE WHEN ST_IsEmpty(${a}) OR ST_IsEmpty(${b}) THEN ${planar}
        ELSE ${spheroidDistanceSql(a!, b!, context)} <= ${distance} END`;
      return choice === true ? curved : `CASE ${useSpheroid} WHEN true THEN ${curved} WHEN false THEN ${planar} END`;
    },
  }),
  {
    name: "ST_Relate",
    help: "Gives the DE-9IM matrix of two geometries, or tells whether it matches a pattern.",
    example: `ST_Relate(${SQUARE}, ${OTHER_SQUARE})`,
    signatures: [
      { params: "a geometry, b geometry", returns: "string", js: relate },
      {
        params: "a geometry, b geometry, pattern string",
        returns: "boolean",
        js: (a: Geometry, b: Geometry, pattern: string) => matches(relate(a, b), pattern),
      },
    ],
  },
  define({
    name: "ST_RelateMatch",
    help: "Tells whether a DE-9IM matrix matches a pattern.",
    example: "ST_RelateMatch('212101212', 'T*T***T**')",
    params: "matrix string, pattern string",
    returns: "boolean",
    js: matches,
  }),
];
