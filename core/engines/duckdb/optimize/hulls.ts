// The convex hull of a group depends on its vertices alone. So its plain points can be gathered as coordinates and
// strung into one line, which is far quicker than collecting a geometry for each.
import { build } from "../../../functions/builtins.js";
import type { FunctionEntry, Signature } from "../../../sql/function.js";
import { type Call, columnOf, type Expr, type Named, named, type Relation } from "../../../sql/plan.js";
import { isCallOf, isVolatile, mapInputs, replaceExprs } from "../../../sql/traverse.js";
import { arrayOf, type DataType, DOUBLE, geometry, sridOf, structOf } from "../../../sql/types.js";
import { POINT_BYTES, wkbColumnOf } from "../print/points.js";

const XY = structOf(["x", "y"].map((name) => ({ name, type: DOUBLE })));

// Where there is no plain point, the POINT_2D is (Infinity, NaN): DuckDB's functions on them misread NULL.
const ABSENT_WKB = "from_hex('0101000000000000000000f07f000000000000f87f')";
const isAbsent = (point: string): string => `isnan(ST_Y(${point}))`;

/**
 * The POINT_2D in a blob that holds a little-endian point. The last test rules out NaN, because ST_Point2DFromWKB ends
 * the process on an empty point. The tests stand inside the call, where no optimisation can get round them.
 */
function pointInWkb(wkb: string): string {
  const isPoint = `octet_length(${wkb}) = ${POINT_BYTES} AND ${wkb} BETWEEN from_hex('0101000000') AND from_hex('0101000001')`;
  return `ST_Point2DFromWKB(CASE WHEN ${isPoint} AND ${wkb}[20:20] < from_hex('f0') THEN ${wkb} ELSE ${ABSENT_WKB} END)`;
}

function internal(
  name: string,
  type: DataType,
  args: readonly Expr[],
  sql: Signature["sql"],
  kind?: "aggregate",
): Call {
  const signature: Signature = { params: "...values any", returns: () => type, sql };
  const entry: FunctionEntry = { name, kind, help: "", example: "", hidden: true, signatures: [signature] };
  return { kind: "call", entry, signature, name, args, given: args.length, type };
}

/** Two aggregates that hold a group's plain points and its other geometries, and their parts as one array. */
function gather(shape: Expr): { aggregates: Named[]; parts: Expr } {
  const source = wkbColumnOf(shape) ?? shape;
  const isWkb = source !== shape;
  const point = internal("point", XY, [source], ([value]) => pointInWkb(isWkb ? value! : `ST_AsWKB(${value})`));
  const points = named(
    "points",
    internal(
      "points",
      arrayOf(XY),
      [point],
      ([xy], { aggregate }) => aggregate("list", [xy!], { filter: `NOT ${isAbsent(xy!)}` }),
      "aggregate",
    ),
  );
  const list: Signature["sql"] = ([xy, value], { aggregate }) =>
    aggregate("list", [isWkb ? `ST_GeomFromWKB(CASE WHEN ${isAbsent(xy!)} THEN ${value} END)` : value!], {
      filter: `${isAbsent(xy!)} AND ${value} IS NOT NULL`,
    });
  const others = named("others", internal("others", arrayOf(geometry()), [point, source], list, "aggregate"));
  const parts = internal(
    "parts",
    arrayOf(shape.type),
    [columnOf(points.attribute), columnOf(others.attribute)],
    ([xy, rest]) =>
      `list_concat(${rest}, CASE WHEN len(${xy}) > 1 THEN [${xy}::LINESTRING_2D::GEOMETRY] WHEN len(${xy}) = 1 THEN [${xy}[1]::GEOMETRY] END)`,
  );
  return { aggregates: [points, others], parts };
}

export function gatherHullPoints(original: Relation): Relation {
  const plan = mapInputs(original, gatherHullPoints);
  if (plan.kind !== "project" || plan.input.kind !== "aggregate") return plan;
  const { input } = plan;
  const added: Named[] = [];
  const collectedBy = (expression: Expr | undefined, name: string): Expr | undefined => {
    const call =
      expression?.kind === "column"
        ? input.aggregates.find(({ attribute }) => attribute.id === expression.attribute.id)?.expression
        : undefined;
    const shape = call && isCallOf(call, name) && !call.filter && !call.distinct ? call.args[0] : undefined;
    return shape?.type.kind === "geometry" && sridOf(shape.type) !== "varies" && !isVolatile(shape) ? shape : undefined;
  };
  const rewrite = (part: Expr): Expr | undefined => {
    const collection = isCallOf(part, "ST_ConvexHull") ? part.args[0]! : undefined;
    const shape =
      collection && isCallOf(collection, "ST_Collect") && collection.args.length === 1
        ? collectedBy(collection.args[0], "collect_list")
        : undefined;
    if (!shape) return undefined;
    const { aggregates, parts } = gather(shape);
    added.push(...aggregates);
    return build.call("ST_ConvexHull", build.call("ST_Collect", parts));
  };
  const items = plan.items.map((item) => ({ ...item, expression: replaceExprs(item.expression, rewrite) }));
  if (added.length === 0) return plan;
  return {
    ...plan,
    items,
    input: {
      ...input,
      aggregates: [...input.aggregates, ...added],
      output: [...input.output, ...added.map(({ attribute }) => attribute)],
    },
  };
}
