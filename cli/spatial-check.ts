/** Runs one spatial query, which fetches DuckDB's extension if that is missing. */
export async function runSpatialQuery(): Promise<void> {
  const sedona = (await import("../index.js")).SedonaContext.create();
  try {
    await sedona.sql("SELECT ST_Area(ST_PolygonFromEnvelope(0, 0, 1, 1))").collect();
  } finally {
    await sedona.stop();
  }
}
