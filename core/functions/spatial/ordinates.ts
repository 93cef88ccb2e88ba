// Functions that read coordinates and dimensions.
import { type Coordinate, type Geometry, isPoint } from "../../geometry/types.js";
import type { FunctionEntry } from "../../sql/function.js";
import { define } from "./define.js";
import { LINE_ZM, POINT } from "./samples.js";
import { isKind, limitSql } from "./sql.js";

type Axis = "X" | "Y" | "Z" | "M";

const AXES: Axis[] = ["X", "Y", "Z", "M"];
const isPlanar = (axis: Axis): boolean => axis === "X" || axis === "Y";
const along = (vertex: Coordinate, axis: Axis): number => vertex[`get${axis}`]();

/** The least and greatest value along an axis. Undefined where no vertex has one. */
export function rangeOf(shape: Geometry, axis: Axis): [min: number, max: number] | undefined {
  let [min, max] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const vertex of shape.getCoordinates()) {
    const value = along(vertex, axis);
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return min <= max ? [min, max] : undefined;
}

function ordinate(axis: Axis): FunctionEntry {
  return define({
    name: `ST_${axis}`,
    help: `Gives a point's ${axis}${isPlanar(axis) ? "" : ", or NaN where it has none"}; NULL for any other geometry.`,
    example: `ST_${axis}(ST_PointZM(1, 2, 3, 4))`,
    params: "point geometry",
    returns: "double",
    sql: ([shape]) =>
      isPlanar(axis)
        ? `CASE WHEN ${isKind(shape!, "POINT")} THEN ST_${axis}(${shape}) END`
        : `CASE WHEN ${isKind(shape!, "POINT")} AND NOT ST_IsEmpty(${shape})
            THEN CASE WHEN ST_Has${axis}(${shape}) THEN ST_${axis}(${shape}) ELSE CAST('NaN' AS DOUBLE) END END`,
    js: (shape: Geometry) => (isPoint(shape) && !shape.isEmpty() ? along(shape.getCoordinate()!, axis) : null),
  });
}

function extreme(axis: Axis, end: "Min" | "Max"): FunctionEntry {
  const name = `ST_${axis}${end}`;
  return define({
    name,
    help: `Gives the ${end === "Min" ? "least" : "greatest"} ${axis} of any vertex; NULL where none has one.`,
    example: `${name}(${LINE_ZM})`,
    params: "geom geometry",
    returns: "double",
    sql: isPlanar(axis) ? ([shape]) => limitSql(`${axis}${end}`, shape!) : undefined,
    js: (shape: Geometry) => rangeOf(shape, axis)?.[end === "Min" ? 0 : 1],
  });
}

/** Whether the first vertex has this ordinate, which is how Sedona decides for a whole geometry. */
export function has(shape: Geometry, axis: "Z" | "M"): boolean {
  const [first] = shape.getCoordinates();
  return first !== undefined && !Number.isNaN(along(first, axis));
}

export const ordinates: FunctionEntry[] = [
  ...AXES.map(ordinate),
  ...AXES.flatMap((axis) => [extreme(axis, "Min"), extreme(axis, "Max")]),
  ...(["Z", "M"] as const).map((axis) =>
    define({
      name: `ST_Has${axis}`,
      help: `Tells whether a geometry has ${axis} values.`,
      example: `ST_Has${axis}(${LINE_ZM})`,
      params: "geom geometry",
      returns: "boolean",
      sql: ([shape], context) =>
        `CASE WHEN ST_Has${axis}(${shape}) THEN ${context.fallback()} ELSE ST_Has${axis}(${shape}) END`,
      js: (shape: Geometry) => has(shape, axis),
    }),
  ),
  define({
    name: "ST_Zmflag",
    help: "Gives 0 for XY, 1 for XYM, 2 for XYZ and 3 for XYZM.",
    example: `ST_Zmflag(${LINE_ZM})`,
    params: "geom geometry",
    returns: "int",
    js: (shape: Geometry) => 2 * Number(has(shape, "Z")) + Number(has(shape, "M")),
  }),
  define({
    name: "ST_NDims",
    aliases: ["ST_CoordDim"],
    help: "Counts the ordinates of a vertex: 2, 3 or 4.",
    example: `ST_NDims(${POINT})`,
    params: "geom geometry",
    returns: "int",
    js: (shape: Geometry) => 2 + Number(has(shape, "Z")) + Number(has(shape, "M")),
  }),
];
