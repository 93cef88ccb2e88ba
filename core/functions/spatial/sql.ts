// Pieces of DuckDB SQL that the templates share.
import type { SqlContext, SqlTemplate } from "../../sql/function.js";

export const EMPTY_POLYGON = "CAST('POLYGON EMPTY' AS GEOMETRY)";

/** Whether a geometry is of one of these types, spelt as in WKT. */
export const isKind = (shape: string, ...kinds: string[]): string =>
  `(${kinds.map((kind) => `ST_GeometryType(${shape}) = '${kind}'`).join(" OR ")})`;

export const isAreal = (shape: string): string => isKind(shape, "POLYGON", "MULTIPOLYGON");
export const isFlat = (shape: string): string => `ST_ZMFlag(${shape}) = 0`;

/** Whether a geometry is a point with x and y alone: only that has 21 bytes, an empty one included. */
export const isFlatPoint = (shape: string): string => `octet_length(ST_AsWKB(${shape})) = 21`;

/** DuckDB's answer for the rows that meet `condition`, and that of the signature's `js` for the rest. */
export const where = (condition: string, sql: string, context: SqlContext): string =>
  `CASE WHEN ${condition} THEN ${sql} ELSE ${context.fallback()} END`;

/** One side of the bounding box, such as "XMin". DuckDB gives 0 for a collection of empty parts. */
export const limitSql = (side: string, shape: string): string =>
  `CASE WHEN NOT ST_IsEmpty(${shape}) THEN ST_${side}(${shape}) END`;

/** A template that calls the DuckDB function of this name. */
export const native =
  (name: string): SqlTemplate =>
  (args) =>
    `${name}(${args.join(", ")})`;

/** Like `native`, for a function that DuckDB gives another integer type. */
export const nativeInt =
  (name: string): SqlTemplate =>
  ([shape]) =>
    `CAST(${name}(${shape}) AS INTEGER)`;
