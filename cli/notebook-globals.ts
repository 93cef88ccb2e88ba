import { SedonaContext } from "../index.js";

/**
 * The notebook's context, on embedded DuckDB.
 *
 * @example
 * await sedona.sql("SELECT ST_Point(1, 2) AS place").show();
 */
export const sedona: ReturnType<typeof SedonaContext.create> = SedonaContext.builder().master("local[*]").getOrCreate();
