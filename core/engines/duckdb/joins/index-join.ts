// Runs a spatial, distance or KNN join: store and index the smaller side, stream the other past the index, and let
// DuckDB join the hits by row number and check them. Only the index must fit in memory.
import { conjunction } from "../../../functions/builtins.js";
import type { Join } from "../../../sql/explain.js";
import { columnOf, type Expr, newAttribute, type Relation, type Table } from "../../../sql/plan.js";
import { exprKey, idsOf, reads, referencesOf, replaceExprs } from "../../../sql/traverse.js";
import { DOUBLE, geometry } from "../../../sql/types.js";
import { typeSql } from "../physical.js";
import { columnsSql, nameOf, selectList } from "../print/columns.js";
import { wkbColumnOf } from "../print/points.js";
import type { QueryPrinter } from "../print/relations.js";
import { fill } from "./fill.js";
import { NearestMatcher } from "./nearest-matcher.js";
import { probeSql } from "./probe.js";
import { RangeMatcher } from "./range-matcher.js";
import type { Side, SpatialPlan } from "./strategy.js";

type Sides<T> = Record<Side, T>;

interface ExplainNode {
  readonly extra_info?: { readonly "Estimated Cardinality"?: string };
  readonly children?: readonly ExplainNode[];
}

const SIDES = ["left", "right"] as const;
const opposite = (side: Side): Side => (side === "left" ? "right" : "left");

async function estimateRows(sql: string, { runtime, options }: QueryPrinter): Promise<number> {
  const explained = await runtime.use(options, (connection) =>
    connection.runAndReadAll(`EXPLAIN (FORMAT JSON) ${sql}`),
  );
  const estimate = (nodes: readonly ExplainNode[] = []): number =>
    nodes.reduce(
      (sum, node) => sum + (Number(node.extra_info?.["Estimated Cardinality"]) || estimate(node.children)),
      0,
    );
  return estimate(JSON.parse(String(explained.value(1, 0))));
}

function wholeTableOf(plan: Relation): Table | undefined {
  return plan.kind === "project" ? wholeTableOf(plan.input) : plan.kind === "scan" ? plan.table : undefined;
}

async function sideToStore(join: Join, plan: SpatialPlan, inputs: Sides<string>, printer: QueryPrinter): Promise<Side> {
  if (plan.nearest) return opposite(plan.nearest.query);
  if (wholeTableOf(join.left) && wholeTableOf(join.left) === wholeTableOf(join.right)) return "right";
  const [left, right] = await Promise.all(SIDES.map((side) => estimateRows(inputs[side], printer)));
  return left! < right! ? "left" : "right";
}

/** The spatial condition, reading each side's geometry from the column that holds it already. */
function overShapes(plan: SpatialPlan, shapeOf: (side: Side) => Expr): Expr {
  const columns = new Map(SIDES.map((side) => [exprKey(plan[side]), shapeOf(side)]));
  return replaceExprs(plan.condition, (part) => {
    if (part.kind !== "call" || part.type.kind === "geometry") return undefined;
    const [a, b] = part.args.slice(0, 2).map((arg) => columns.get(exprKey(arg)));
    return a && b ? { ...part, args: [a, b, ...part.args.slice(2)] } : undefined;
  });
}

/** Adds the rows without a match, or keeps one side's rows alone, as the kind of join says. */
function completed(join: Join, matches: string, tables: Partial<Sides<string>>): string {
  const name = "matches";
  const rowsOf = (side: Side, kind: "SEMI" | "ANTI"): string => {
    const own = idsOf(join[side].output);
    const columns = join.output.map((column) =>
      own.has(column.id) ? nameOf(column) : `CAST(NULL AS ${typeSql(column.type)})`,
    );
    return `SELECT ${selectList(columns)} FROM ${tables[side]} AS kept ${kind} JOIN (SELECT ${side}_row FROM ${name}) ON kept.rowid = ${side}_row`;
  };
  const parts =
    join.type === "semi" || join.type === "anti"
      ? [rowsOf("left", join.type === "semi" ? "SEMI" : "ANTI")]
      : [`SELECT ${columnsSql(join.output)} FROM ${name}`, ...keptSides(join).map((side) => rowsOf(side, "ANTI"))];
  return `WITH ${name} AS (${matches}) ${parts.join(" UNION ALL ")}`;
}

/** The sides whose rows matter even without a match. */
function keptSides({ type }: Join): readonly Side[] {
  return type === "full" ? SIDES : type === "right" ? ["right"] : type === "inner" || type === "cross" ? [] : ["left"];
}

export async function printIndexJoin(
  join: Join,
  plan: SpatialPlan,
  inputs: Sides<string>,
  printer: QueryPrinter,
): Promise<string> {
  const { print } = printer.expressions;
  const stored = await sideToStore(join, plan, inputs, printer);
  const streamed = opposite(stored);
  // The index reads bytes, so their geometry is built only for the rows that are checked again.
  const wkbOf = (side: Side): Expr | undefined => (plan.onGlobe ? undefined : wkbColumnOf(plan[side]));
  const shapes = { left: newAttribute("shape", geometry()), right: newAttribute("shape", geometry()) };
  const storesShape = (side: Side): boolean => !wkbOf(side);
  const reach = newAttribute("distance", DOUBLE);
  const reachSide = plan.distance && (reads(plan.distance, join[streamed]) ? streamed : stored);
  const check = plan.nearest
    ? undefined
    : overShapes(plan, (side) => (storesShape(side) ? columnOf(shapes[side]) : plan[side]));
  const needed = idsOf([
    ...join.output,
    ...[...plan.rest, ...(check ? [check] : []), ...SIDES.flatMap((side) => wkbOf(side) ?? [])].flatMap(referencesOf),
  ]);

  const prepared = (side: Side): string => {
    const columns = join[side].output.filter(({ id }) => needed.has(id)).map(nameOf);
    if (storesShape(side)) columns.push(`${printer.expressions.shapeOf(plan[side])} AS ${nameOf(shapes[side])}`);
    if (side === reachSide) columns.push(`coalesce(${print(plan.distance!)}, -1) AS ${nameOf(reach)}`);
    return `SELECT ${columns.join(", ")} FROM (${inputs[side]})`;
  };
  const indexed = (side: Side): string => {
    const [wkb, shape] = [wkbOf(side), nameOf(shapes[side])];
    return wkb ? print(wkb) : `ST_AsWKB(${plan.onGlobe ? `ST_Centroid(${shape})` : shape})`;
  };
  const reachOf = (side: Side): string | undefined => (side === reachSide ? nameOf(reach) : undefined);

  const tables: Partial<Sides<string>> = {};
  for (const side of new Set([stored, ...keptSides(join)])) tables[side] = await printer.materialize(prepared(side));
  const keepsTies = printer.options.settings.get("spark.sedona.join.knn.includeTieBreakers")?.toLowerCase() === "true";
  const matcher = plan.nearest
    ? new NearestMatcher(plan.nearest.k, plan.onGlobe, keepsTies)
    : new RangeMatcher(plan, stored);
  const filled = await fill(matcher, tables[stored]!, indexed(stored), reachOf(stored), printer);

  const numbered = (side: Side): string =>
    tables[side] ? `SELECT *, rowid AS ${side}_row FROM ${tables[side]}` : prepared(side);
  const probe = probeSql(filled, indexed(streamed), reachOf(streamed), printer);
  const hits = `SELECT *, unnest(${probe}) AS hit FROM (${numbered(streamed)})`;
  await printer.prepareSubqueries(check ? [check, ...plan.rest] : plan.rest);
  const rest = conjunction(plan.rest);
  const conditions = [rest && print(rest), check && `CASE WHEN hit & 1 = 1 THEN true ELSE ${print(check)} END`].filter(
    Boolean,
  );
  const matches = `SELECT * FROM (${hits}) JOIN (${numbered(stored)}) ON ${stored}_row = hit >> 1 WHERE ${conditions.join(" AND ") || "true"}`;
  return completed(join, matches, tables);
}
