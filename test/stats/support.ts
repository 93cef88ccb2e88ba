import { sedona } from "../support/sedona.js";

/** A frame of `id`, `value` and `geometry`, from WKT or [x, y]. */
export function frameOf(places, values = places.map((_, i) => i)) {
  const rows = places.map((place, id) => [id, values[id], Array.isArray(place) ? `POINT (${place.join(" ")})` : place]);
  return sedona
    .createDataFrame(rows, "id int, value double, wkt string")
    .selectExpr("id", "value", "ST_GeomFromWKT(wkt) AS geometry");
}

export async function columnOf(frame, name) {
  return (await frame.orderBy("id").collect()).map((row) => row[name]);
}

/** Numbers from 0 to 1, the same on every run. */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}
