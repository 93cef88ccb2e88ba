import type { Coordinate } from "./types.js";

/** 1 where `c` is left of the line from `a` to `b`, -1 where it is right, and 0 where it is on it. */
export type SideTest = (a: Coordinate, b: Coordinate, c: Coordinate) => number;

/** Judges a ring by how it passes its last summit. That is what Sedona's JTS does, also for rings that cross themselves. */
export function passesSummitLeftwards(ring: Coordinate[], sideOf: SideTest): boolean {
  const count = ring.length - 1;
  let summit = 0;
  for (let i = 1; i <= count; i++) if (ring[i]!.y > ring[i - 1]!.y && ring[i]!.y >= ring[summit]!.y) summit = i;
  if (count < 3 || summit === 0) return false;
  const at = (i: number): Coordinate => ring[i % count]!;
  let edge = summit;
  while (edge < summit + count && at(edge + 1).y === at(summit).y) edge++;
  return at(edge).x === at(summit).x ? sideOf(at(summit - 1), at(summit), at(edge + 1)) > 0 : at(edge).x < at(summit).x;
}
