// Aggregates of geometries. They skip NULLs, and give NULL for no rows.
import type { Geometry } from "../../geometry/types.js";
import type { FunctionEntry, Signature, SqlContext, SqlTemplate } from "../../sql/function.js";
import { gatherSql } from "./constructors.js";
import { define } from "./define.js";
import { unionOf } from "./overlays.js";
import { limitSql } from "./sql.js";

const SQUARES = "(SELECT ST_MakeEnvelope(id, id, id + 4, id + 4) AS geom FROM range(3))";

function aggregate(
  name: string,
  aliases: string[],
  help: string,
  how: Pick<Signature, "sql" | "js" | "srid">,
): FunctionEntry {
  const example = `SELECT ${name}(geom) FROM ${SQUARES}`;
  return define({
    name,
    aliases,
    kind: "aggregate",
    help,
    example,
    params: "geom geometry",
    returns: "geometry",
    ...how,
  });
}

/** DuckDB's GEOS aggregates are not safe as window functions, and give an empty geometry for no rows. */
const overlaySql =
  (name: string): SqlTemplate =>
  ([shape], context) =>
    context.call?.over
      ? undefined
      : `CASE WHEN ${context.aggregate("count", [shape!])} > 0 THEN ${context.aggregate(name, [shape!])} END`;

function envelopeSql([shape]: string[], context: SqlContext): string {
  const limits = ["XMin", "YMin", "XMax", "YMax"].map((name) =>
    context.aggregate(name.slice(1), [limitSql(name, shape!)]),
  );
  const empty = context.aggregate("any_value", [shape!], { filter: `ST_IsEmpty(${shape})` });
  const [x1, y1, x2, y2] = limits;
  return `CASE WHEN ${x1} IS NULL THEN ${empty} WHEN ${x1} = ${x2} AND ${y1} = ${y2} THEN ST_Point(${x1}, ${y1})
    WHEN ${x1} = ${x2} OR ${y1} = ${y2} THEN ST_MakeLine(ST_Point(${x1}, ${y1}), ST_Point(${x2}, ${y2}))
    ELSE ST_MakeEnvelope(${limits.join(", ")}) END`;
}

export const aggregates: FunctionEntry[] = [
  aggregate(
    "ST_Envelope_Aggr",
    ["ST_Envelope_Agg"],
    "Gives the bounding box of a group's geometries, with an SRID of 0.",
    {
      srid: 0,
      sql: envelopeSql,
    },
  ),
  aggregate("ST_Union_Aggr", ["ST_Union_Agg"], "Merges a group's geometries.", {
    sql: overlaySql("ST_Union_Agg"),
    js: unionOf,
  }),
  aggregate("ST_Intersection_Aggr", ["ST_Intersection_Agg"], "Gives what all of a group's geometries share.", {
    sql: overlaySql("ST_Intersection_Agg"),
    js: (shapes: Geometry[]) => shapes.reduce((shared, shape) => shared.intersection(shape)),
  }),
  aggregate("ST_Collect_Agg", [], "Gathers a group's geometries into a multi geometry or a collection.", {
    sql: ([shape], context) =>
      context.bind(context.aggregate("list", [shape!], { filter: `${shape} IS NOT NULL` }), (list) =>
        gatherSql(list, context.type, context),
      ),
  }),
];
