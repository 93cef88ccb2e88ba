// Points as plain coordinates. Most large tables hold points, and reading two doubles from the bytes takes a fraction of
// the time that building a geometry does. Each formula gives NULL for any row it does not cover, which then takes the
// function's usual route.
import { type Call, constantOf, type Expr } from "../../../sql/plan.js";
import { isCallOf, isConstant } from "../../../sql/traverse.js";
import { sridOf } from "../../../sql/types.js";

/** What these formulas need of the printer. */
export interface PointPrinter {
  print(expression: Expr): string;
  shapeOf(expression: Expr): string;
  /** Whether the expression is a column already, and so costs nothing to repeat. */
  isStored(expression: Expr): boolean;
  bind(sql: string, body: (value: string) => string): string;
}

const WEB_MERCATOR_RADIUS = 6_378_137;

// Where there is no plain point, the POINT_2D is (Infinity, NaN): DuckDB's functions on them misread NULL.
const ABSENT_WKB = "from_hex('0101000000000000000000f07f000000000000f87f')";
const ABSENT = "ST_Point2D('Infinity'::DOUBLE, 'NaN'::DOUBLE)";

export const isAbsent = (point: string): string => `isnan(ST_Y(${point}))`;

/**
 * The POINT_2D in a blob that holds a little-endian point. The last test rules out NaN, because ST_Point2DFromWKB ends
 * the process on an empty point. The tests stand inside the call, where no optimisation can get round them.
 */
export function pointInWkb(wkb: string): string {
  const isPoint = `octet_length(${wkb}) = 21 AND ${wkb} BETWEEN '\\x01\\x01\\x00\\x00\\x00'::BLOB AND '\\x01\\x01\\x00\\x00\\x01'::BLOB`;
  return `ST_Point2DFromWKB(CASE WHEN ${isPoint} AND ${wkb}[20:20] < '\\xF0'::BLOB THEN ${wkb} ELSE ${ABSENT_WKB} END)`;
}

function isToWebMercator(call: Call): boolean {
  const [shape, ...names] = call.args;
  const from = names.length === 1 ? `EPSG:${sridOf(shape!.type)}` : String(constantOf(names[0])).toUpperCase();
  return call.entry.name === "ST_Transform" && from === "EPSG:4326" && call.srid === 3857;
}

function webMercator(point: string, ordinate: "x" | "y"): string {
  const [x, y] = [`ST_X(${point})`, `ST_Y(${point})`];
  const angle = ordinate === "x" ? `radians(${x})` : `asinh(tan(radians(${y})))`;
  return `CASE WHEN abs(${x}) <= 180 AND abs(${y}) < 89.9 THEN ${WEB_MERCATOR_RADIUS} * ${angle} END`;
}

/** The expression as a POINT_2D, where that is cheap to find out. */
export function pointSql(expression: Expr, printer: PointPrinter): string | undefined {
  if (expression.type.kind !== "geometry") return undefined;
  if (printer.isStored(expression) || expression.kind === "literal") return pointInWkb(`ST_AsWKB(${printer.shapeOf(expression)})`);
  if (expression.kind === "cast") return pointSql(expression.child, printer);
  if (expression.kind !== "call") return undefined;
  const isCheap = (arg: Expr): boolean => printer.isStored(arg) || isConstant(arg) || (arg.kind === "cast" && printer.isStored(arg.child) && arg.child.type.kind !== "string");
  const [first, second] = expression.args as [Expr, Expr];
  switch (expression.entry.name) {
    case "ST_GeomFromWKB":
      return first.type.kind === "binary" && expression.given === 1 && printer.isStored(first) ? pointInWkb(printer.print(first)) : undefined;
    case "ST_Point": {
      if (!isCheap(first) || !isCheap(second)) return undefined;
      const [x, y] = [printer.print(first), printer.print(second)];
      return `CASE WHEN isfinite(${x} + ${y}) THEN ST_Point2D(${x}, ${y}) ELSE ${ABSENT} END`;
    }
    case "ST_SetSRID":
      return typeof constantOf(second) === "number" ? pointSql(first, printer) : undefined;
    default:
      return undefined;
  }
}

function ifFinite(number: string, printer: PointPrinter): string {
 return printer.bind(number, (value) => `CASE WHEN isfinite(${value}) THEN ${value} END`);
}

function ordinateSql(shape: Expr, ordinate: "x" | "y", printer: PointPrinter): string | undefined {
  const isProjected = shape.kind === "call" && isToWebMercator(shape);
  // A stored geometry gives up one ordinate as quickly by the usual route.
  const point = printer.isStored(shape) ? undefined : pointSql(isProjected ? shape.args[0]! : shape, printer);
  if (!point) return undefined;
  return isProjected ? printer.bind(point, (value) => webMercator(value, ordinate)) : ifFinite(`ST_${ordinate.toUpperCase()}(${point})`, printer);
}

function distanceSql([a, b]: readonly Expr[], printer: PointPrinter): string | undefined {
  // Two stored geometries are as likely to be polygons, for which this would be a detour.
  if (!a || !b || (printer.isStored(a) && printer.isStored(b))) return undefined;
  const [from, to] = [pointSql(a, printer), pointSql(b, printer)];
  return from && to && ifFinite(`ST_Distance(${from}, ${to})`, printer);
}

/** SQL for the call's value on points, or undefined where there is no such formula. */
export function formulaOnPoints(call: Call, printer: PointPrinter): string | undefined {
  const [first, , third, fourth] = call.args;
  if (!first || isConstant(call)) return undefined;
  switch (call.entry.name) {
    case "ST_X":
      return ordinateSql(first, "x", printer);
    case "ST_Y":
      return ordinateSql(first, "y", printer);
    case "ST_Distance":
      return distanceSql(call.args, printer);
    case "ST_DWithin": {
      const isPlain = (!fourth || constantOf(fourth) === false) && (isConstant(third!) || printer.isStored(third!));
      const distance = isPlain && distanceSql(call.args, printer);
      return distance ? `${distance} <= ${printer.print(third!)}` : undefined;
    }
    case "ST_Length":
      return isCallOf(first, "ST_MakeLine") ? distanceSql(first.args, printer) : undefined;
    default:
      return undefined;
  }
}
