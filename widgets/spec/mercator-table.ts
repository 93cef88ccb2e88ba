// Mercator's curve as straight steps, for loops over millions of rows, where a logarithm is most of the work.
import { clamp, mercatorY } from "./camera.js";

const STEPS_PER_DEGREE = 256;
const CURVE = Float64Array.from({ length: 182 * STEPS_PER_DEGREE }, (_, step) =>
  clamp(mercatorY(step / STEPS_PER_DEGREE - 91), 0, 1 - 2 ** -31),
);

/** For latitudes within 91° of the equator. Below 65° it strays from `mercatorY` by under 2⁻³⁰. It stays below 1. */
export function tabledMercatorY(latitude: number): number {
  const at = (latitude + 91) * STEPS_PER_DEGREE;
  const step = at | 0;
  return CURVE[step]! + (CURVE[step + 1]! - CURVE[step]!) * (at - step);
}
