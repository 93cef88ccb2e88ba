// Functions that test one geometry.

import { point } from "../../geometry/build.js";
import { jsts } from "../../geometry/jsts.js";
import { partsOf, pathsOf, ringsOf } from "../../geometry/parts.js";
import { type Coordinate, type Geometry, isLine, type LineString, type Polygon } from "../../geometry/types.js";
import type { FunctionEntry, Signature } from "../../sql/function.js";
import { doubleText } from "../spark/support/number-text.js";
import { define, isLineal, isPolygonal } from "./define.js";
import { BOW_TIE, LINE_ZM, POINTS, RING, SQUARE, wkt } from "./samples.js";
import { isKind, native, where } from "./sql.js";

interface Fault {
  readonly message: string;
  readonly at: Coordinate;
}

/** With a `flag` of 1, as Esri has it, a ring may touch itself to form a hole. */
function faultOf(shape: Geometry, flag = 0): Fault | undefined {
  const check = new (jsts().operation.valid.IsValidOp)(shape);
  check.setSelfTouchingRingFormingHoleValid(flag === 1);
  const error = check.getValidationError();
  return error ? { message: error.getMessage(), at: error.getCoordinate()! } : undefined;
}

const describe = ({ message }: Fault, ordinates: number[]): string =>
  `${message} at or near point (${ordinates.map(doubleText).join(", ")})`;

function validityReason(shape: Geometry, flag?: number): string {
  const fault = faultOf(shape, flag);
  return fault ? describe(fault, [fault.at.x, fault.at.y, fault.at.z]) : "Valid Geometry";
}

function validityDetail(shape: Geometry, flag?: number): object {
  const fault = faultOf(shape, flag);
  if (!fault) return { valid: true, reason: null, location: null };
  const { x, y, z } = fault.at;
  // Sedona prints a vertex with the ordinates that it has, and a crossing with three.
  const isFlatVertex = Number.isNaN(z) && shape.getCoordinates().some((vertex) => vertex.equals2D(fault.at));
  return { valid: false, reason: describe(fault, isFlatVertex ? [x, y] : [x, y, z]), location: point(fault.at) };
}

export const isAnticlockwise = (ring: Coordinate[]): boolean => jsts().algorithm.Orientation.isCCW(ring);

function hasWinding(shape: Geometry, anticlockwise: boolean): boolean {
  const winds = (part: Polygon): boolean =>
    part.isEmpty()
      ? !anticlockwise
      : ringsOf(part).every((ring, i) => isAnticlockwise(ring.getCoordinates()) === (anticlockwise === (i === 0)));
  return isPolygonal(shape) && (partsOf(shape) as Polygon[]).every(winds);
}

export const crossesDateLine = (shape: Geometry): boolean =>
  pathsOf(shape).some((path) => path.some((vertex, i) => i > 0 && Math.abs(vertex.x - path[i - 1]!.x) > 180));

function isClosed(shape: Geometry): boolean {
  if (!isLineal(shape)) return shape.getGeometryType() !== "GeometryCollection";
  return !shape.isEmpty() && (partsOf(shape) as LineString[]).every((line) => line.isClosed());
}

function test(name: string, help: string, sample: string, how: Pick<Signature, "sql" | "js">): FunctionEntry {
  return define({ name, help, example: `${name}(${sample})`, params: "geom geometry", returns: "boolean", ...how });
}

export const properties: FunctionEntry[] = [
  test("ST_IsEmpty", "Tells whether a geometry has no vertices.", wkt("POINT EMPTY"), { sql: native("ST_IsEmpty") }),
  test("ST_IsCollection", "Tells whether a geometry is a collection or a multi geometry.", POINTS, {
    sql: ([shape]) => `ST_GeometryType(${shape}) NOT IN ('POINT', 'LINESTRING', 'POLYGON')`,
  }),
  test("ST_IsClosed", "Tells whether every line ends where it starts.", RING, {
    sql: ([shape], context) =>
      where(
        `${isKind(shape!, "LINESTRING")} AND NOT ST_IsEmpty(${shape})`,
        `ST_IsClosed(ST_Force2D(${shape}))`,
        context,
      ),
    js: isClosed,
  }),
  test("ST_IsRing", "Tells whether a line is closed and simple; NULL for any other geometry.", RING, {
    js: (shape: Geometry) => (isLine(shape) ? shape.isRing() : null),
  }),
  test("ST_IsSimple", "Tells whether a geometry is free of self-crossings and repeated points.", RING, {
    sql: native("ST_IsSimple"),
  }),
  test("ST_IsPolygonCW", "Tells whether shells run clockwise and holes anticlockwise.", SQUARE, {
    js: (shape: Geometry) => hasWinding(shape, false),
  }),
  test("ST_IsPolygonCCW", "Tells whether shells run anticlockwise and holes clockwise.", SQUARE, {
    js: (shape: Geometry) => hasWinding(shape, true),
  }),
  test("ST_IsValidTrajectory", "Tells whether a geometry is a line whose measures rise at every vertex.", LINE_ZM, {
    js: (shape: Geometry) =>
      isLine(shape) &&
      !shape.isEmpty() &&
      shape
        .getCoordinates()
        .every((vertex, i, all) => vertex.getM() > (all[i - 1]?.getM() ?? Number.NEGATIVE_INFINITY)),
  }),
  test(
    "ST_CrossesDateLine",
    "Tells whether a segment spans more than 180 degrees of longitude.",
    wkt("LINESTRING (179 0, -179 0)"),
    {
      js: crossesDateLine,
    },
  ),
  define({
    name: "ST_IsValid",
    help: "Tells whether a geometry is valid by OGC's rules, or by Esri's with a flag of 1.",
    example: `ST_IsValid(${BOW_TIE})`,
    params: "geom geometry, flag? int",
    returns: "boolean",
    sql: ([shape, flag]) => (flag ? undefined : `ST_IsValid(${shape})`),
    js: (shape: Geometry, flag?: number) => !faultOf(shape, flag),
  }),
  define({
    name: "ST_IsValidReason",
    help: "Says why a geometry is not valid, and where.",
    example: `ST_IsValidReason(${BOW_TIE})`,
    params: "geom geometry, flag? int",
    returns: "string",
    js: validityReason,
  }),
  define({
    name: "ST_IsValidDetail",
    help: "Gives whether a geometry is valid and, if not, the reason and the place.",
    example: `ST_IsValidDetail(${BOW_TIE})`,
    params: "geom geometry, flag? int",
    returns: "struct<valid:boolean,reason:string,location:geometry>",
    js: validityDetail,
  }),
];
