// Uses a query's spatial windows to pass over whole files and row groups.
import { quoteName } from "../../engines/duckdb/quote.js";
import type { Field } from "../../sql/types.js";
import type { Box } from "../filters.js";
import type { GeoColumn } from "./footer.js";

const LARGEST_FLOAT = 3e38;

/** Boxes are often rounded, and not always outwards, so a window is widened by more than that. */
function widened(box: Box): number[] {
  return box.map((edge, i) => {
    const moved = edge + (i < 2 ? -1 : 1) * (Math.abs(edge) * 1e-6 + 1e-4);
    return Math.max(-LARGEST_FLOAT, Math.min(LARGEST_FLOAT, moved));
  });
}

/** Boxes on the sphere, and those that cross the antimeridian, say nothing sure of planar coordinates. */
export function hasPlanarBoxes({ edges = "planar", bbox }: GeoColumn): boolean {
  return edges === "planar" && !(Array.isArray(bbox) && bbox[0]! > bbox[bbox.length / 2]!);
}

export function fileMayTouch(column: GeoColumn | undefined, window: Box): boolean {
  const bbox = column?.bbox;
  if (!column || !Array.isArray(bbox) || bbox.length < 4 || !bbox.every(Number.isFinite) || !hasPlanarBoxes(column))
    return true;
  const [west, south, east, north] = widened(window);
  const half = bbox.length / 2;
  return !(bbox[0]! > east! || bbox[1]! > north! || bbox[half]! < west! || bbox[half + 1]! < south!);
}

/** A condition on the covering columns, if the file has them. `natural` are its columns p0, p1, …. */
export function coveringSql(column: GeoColumn | undefined, natural: readonly Field[], window: Box): string[] {
  const [west, south, east, north] = widened(window);
  const tests = { xmin: `<= '${east}'`, ymin: `<= '${north}'`, xmax: `>= '${west}'`, ymax: `>= '${south}'` };
  if (!column || !hasPlanarBoxes(column)) return [];
  // Quoted numbers take the column's type. A cast of the column would keep the test from its statistics.
  return Object.entries(tests).flatMap(([edge, test]) => {
    const [root, member] = column.covering?.bbox?.[edge] ?? [];
    const index = natural.findIndex(({ name }) => name === root);
    const type = natural[index]?.type;
    const exists = type?.kind === "struct" && type.fields.some(({ name }) => name === member);
    return exists ? [`p${index}.${quoteName(member!)} ${test}`] : [];
  });
}

export function overlapSql(column: string, [west, south, east, north]: Box): string {
  return `${column} && 'LINESTRING (${west} ${south}, ${east} ${north})'::GEOMETRY`;
}
