// Formulas for points. Most large tables hold points, which need none of the care that a function takes over other
// shapes. A row that a formula does not cover takes the function's usual route.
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

/** SQL for a geometry in the rows where `guard` holds, in which it is a point or empty. */
interface Point {
  readonly guard: string;
  readonly shape: string;
  readonly x: string;
  readonly y: string;
  /** The ordinates are at hand, with no geometry to build. */
  readonly isBare: boolean;
}

/** Gives a call's SQL, from the SQL of its usual route. */
type Formula = (usual: string) => string;

const WEB_MERCATOR_RADIUS = 6_378_137;
export const POINT_BYTES = 21;

/** The binary column that a geometry is read from, where it is no more than that. */
export function wkbColumnOf(shape: Expr): Expr | undefined {
  const source = isCallOf(shape, "ST_GeomFromWKB") && shape.given === 1 ? shape.args[0] : undefined;
  return source?.kind === "column" && source.type.kind === "binary" ? source : undefined;
}

function pointOf(expression: Expr, printer: PointPrinter): Point | undefined {
  const encoded = (wkb: string, shape: string): Point => ({
    guard: `octet_length(${wkb}) = ${POINT_BYTES}`,
    shape,
    x: `ST_X(${shape})`,
    y: `ST_Y(${shape})`,
    isBare: false,
  });
  if (expression.type.kind !== "geometry") return undefined;
  if (printer.isStored(expression) || expression.kind === "literal")
    return encoded(`ST_AsWKB(${printer.shapeOf(expression)})`, printer.shapeOf(expression));
  if (expression.kind === "cast") return pointOf(expression.child, printer);
  const wkb = wkbColumnOf(expression);
  if (wkb) return encoded(printer.print(wkb), `ST_GeomFromWKB(${printer.print(wkb)})`);
  if (isCallOf(expression, "ST_SetSRID"))
    return typeof constantOf(expression.args[1]) === "number" ? pointOf(expression.args[0]!, printer) : undefined;

  const isCheap = (arg: Expr): boolean =>
    printer.isStored(arg) ||
    isConstant(arg) ||
    (arg.kind === "cast" && printer.isStored(arg.child) && arg.child.type.kind !== "string");
  if (!isCallOf(expression, "ST_Point") || !expression.args.every(isCheap)) return undefined;
  const [x, y] = expression.args.map((arg) => printer.print(arg)) as [string, string];
  // DuckDB compares with constants four times as fast as it calls isfinite.
  const guard = [x, y].map((ordinate) => `${ordinate} BETWEEN -1e150 AND 1e150`).join(" AND ");
  return { guard, shape: `ST_Point(${x}, ${y})`, x, y, isBare: true };
}

const where = (points: readonly Point[], value: string): Formula => {
  const guard = points.map((point) => point.guard).join(" AND ");
  return (usual) => `CASE WHEN ${guard} THEN ${value} ELSE ${usual} END`;
};

/** For a value that is NULL on some points that it does not cover. */
const unlessNull =
  (formula: Formula): Formula =>
  (usual) =>
    `coalesce(${formula("NULL")}, ${usual})`;

function isToWebMercator({ entry, args: [shape, ...names], srid }: Call): boolean {
  if (entry.name !== "ST_Transform" || srid !== 3857) return false;
  return names.length === 1 ? sridOf(shape!.type) === 4326 : String(constantOf(names[0])).toUpperCase() === "EPSG:4326";
}

function webMercator(degrees: string, ordinate: "x" | "y"): string {
  const [limit, angle] = ordinate === "x" ? [180, `radians(${degrees})`] : [89.9, `asinh(tan(radians(${degrees})))`];
  return `CASE WHEN abs(${degrees}) <= ${limit} THEN ${WEB_MERCATOR_RADIUS} * ${angle} END`;
}

function ordinateSql(shape: Expr, ordinate: "x" | "y", printer: PointPrinter): Formula | undefined {
  const isProjected = shape.kind === "call" && isToWebMercator(shape);
  const point = printer.isStored(shape) ? undefined : pointOf(isProjected ? shape.args[0]! : shape, printer);
  if (!point || !isProjected) return point && where([point], point[ordinate]);
  return unlessNull(
    where(
      [point],
      printer.bind(point[ordinate], (degrees) => webMercator(degrees, ordinate)),
    ),
  );
}

function pairOf([a, b]: readonly Expr[], printer: PointPrinter): [Point, Point] | undefined {
  const [from, to] = [a && pointOf(a, printer), b && pointOf(b, printer)];
  return from && to && [from, to];
}

const bareDistance = ([a, b]: [Point, Point]): string =>
  `sqrt((${a.x} - ${b.x}) * (${a.x} - ${b.x}) + (${a.y} - ${b.y}) * (${a.y} - ${b.y}))`;

function distanceSql(args: readonly Expr[], printer: PointPrinter): Formula | undefined {
  const pair = pairOf(args, printer);
  if (!pair) return undefined;
  if (pair.every(({ isBare }) => isBare)) return where(pair, bareDistance(pair));
  // DuckDB puts an empty point at distance 0.
  return unlessNull(
    where(
      pair,
      printer.bind(`ST_Distance(${pair[0].shape}, ${pair[1].shape})`, (distance) => `nullif(${distance}, 0)`),
    ),
  );
}

function withinSql(args: readonly Expr[], printer: PointPrinter): Formula | undefined {
  const [, , limit, useSpheroid] = args as [Expr, Expr, Expr, Expr?];
  const isPlain = (!useSpheroid || constantOf(useSpheroid) === false) && (isConstant(limit) || printer.isStored(limit));
  const pair = isPlain ? pairOf(args, printer) : undefined;
  if (!pair) return undefined;
  const distance = printer.print(limit);
  // SQL ranks NaN above all numbers, but nothing is within that distance.
  return where(
    pair,
    pair.every(({ isBare }) => isBare)
      ? `${bareDistance(pair)} <= ${distance} AND NOT isnan(${distance})`
      : `ST_DWithin(${pair[0].shape}, ${pair[1].shape}, ${distance})`,
  );
}

/** Undefined where the call has no formula for points. */
export function formulaOnPoints(call: Call, printer: PointPrinter): Formula | undefined {
  const [first] = call.args;
  if (!first || !call.entry.name.startsWith("ST_") || isConstant(call)) return undefined;
  switch (call.entry.name) {
    case "ST_X":
      return ordinateSql(first, "x", printer);
    case "ST_Y":
      return ordinateSql(first, "y", printer);
    case "ST_Distance":
      return distanceSql(call.args, printer);
    case "ST_DWithin":
      return withinSql(call.args, printer);
    case "ST_Length":
      return isCallOf(first, "ST_MakeLine") ? distanceSql(first.args, printer) : undefined;
    default:
      return undefined;
  }
}
