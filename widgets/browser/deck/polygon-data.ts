import { eachPolygon, trianglesOf } from "../../spec/shapes.js";
import type { Polygons } from "../../spec/types.js";

/** What SolidPolygonLayer takes in place of doing its own triangulation, as props. */
export function polygonProps(
  polygons: Polygons,
  heights?: Float32Array,
): {
  data: { length: number };
  _normalize: false;
  positionFormat: "XY";
} {
  const { positions, starts, rings } = polygons;
  // A polygon has fewer triangles than it has vertices and holes together.
  const indices = new Uint32Array(3 * (positions.length / 2 + rings.length));
  let count = 0;
  eachPolygon(polygons, (_, edges) => {
    for (const vertex of trianglesOf(positions, edges)) indices[count++] = vertex;
  });
  // No wall joins the end of one ring to the start of the next.
  const hasWall = new Uint16Array(positions.length / 2).fill(1);
  for (const end of rings.subarray(1)) hasWall[end - 1] = 0;
  const attributes = {
    getPolygon: { value: positions, size: 2 },
    indices: indices.subarray(0, count),
    instanceVertexValid: { value: hasWall, size: 1 },
    ...(heights && { getElevation: { value: heights, size: 1 } }),
  };
  const data = { length: starts.length - 1, startIndices: starts, attributes };
  return { data, _normalize: false, positionFormat: "XY" };
}
