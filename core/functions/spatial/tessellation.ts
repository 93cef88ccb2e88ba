// Functions that fill a geometry with triangles, cells, points or a skeleton.
import { collection, coordinate, factoryOf, lineString, point } from "../../geometry/build.js";
import { jsts } from "../../geometry/jsts.js";
import { leavesOf } from "../../geometry/parts.js";
import { type Geometry, isPolygon } from "../../geometry/types.js";
import type { FunctionEntry } from "../../sql/function.js";
import { coverTest } from "./algorithms/centres.js";
import { skeletonArcs } from "./algorithms/skeleton.js";
import { delaunayMesh, distinctSites, triangulate } from "./algorithms/triangulate.js";
import { checkOutputSize, define, isPolygonal, refuse } from "./define.js";
import { NOTCHED, POINTS, SQUARE } from "./samples.js";

const polygonal = (shape: Geometry): Geometry =>
  isPolygonal(shape) ? shape : refuse(shape, "a Polygon or MultiPolygon");

function delaunay(shape: Geometry, tolerance = 0, flag = 0): Geometry {
  if (flag !== 0 && flag !== 1) throw new Error(`The flag is 0 for triangles or 1 for edges, not ${flag}.`);
  const mesh = delaunayMesh(
    shape.getCoordinates().map(({ x, y, z }) => coordinate(x, y, z)),
    tolerance,
  );
  return flag ? collection("MultiLineString", mesh.edges()) : collection("GeometryCollection", mesh.triangles());
}

function voronoi(shape: Geometry | null, tolerance: number | null, extent: Geometry | null): Geometry | null {
  if (!shape || tolerance === null) return null;
  const box = (extent ?? shape).getEnvelopeInternal();
  if (!extent) box.expandBy(Math.max(box.getWidth(), box.getHeight()));
  if (distinctSites(shape.getCoordinates(), Math.max(tolerance, 0)).length <= 1) {
    return collection(
      "GeometryCollection",
      box.getArea() > 0 && !shape.isEmpty() ? [factoryOf(0).toGeometry(box)] : [],
    );
  }
  const builder = new (jsts().triangulate.VoronoiDiagramBuilder)();
  builder.setSites(shape);
  builder.setTolerance(tolerance);
  builder.setClipEnvelope(box);
  return builder.getDiagram(factoryOf(0));
}

/** The doubles of java.util.Random, so that a seed gives the points that it gives in Sedona. */
function seededRandom(seed: bigint): () => number {
  const [multiplier, mask] = [0x5deece66dn, (1n << 48n) - 1n];
  let state = (seed ^ multiplier) & mask;
  const bits = (count: bigint): number => {
    state = (state * multiplier + 11n) & mask;
    return Number(state >> (48n - count));
  };
  return () => (bits(26n) * 2 ** 27 + bits(27n)) / 2 ** 53;
}

function randomPoints(shape: Geometry, count: number, seed = 0n): Geometry {
  const points: Geometry[] = [];
  if (polygonal(shape).isEmpty() || count <= 0) return collection("MultiPoint", points);
  checkOutputSize(count, "points", "Ask for fewer.");
  const [box, covers, random] = [
    shape.getEnvelopeInternal(),
    coverTest(shape),
    seed > 0n ? seededRandom(seed) : Math.random,
  ];
  for (let misses = 0; points.length < count; misses++) {
    if (misses > 1_000_000) throw new Error("The polygon covers too little of its bounding box to be hit by chance.");
    const position = coordinate(box.getMinX() + box.getWidth() * random(), box.getMinY() + box.getHeight() * random());
    if (!covers(position)) continue;
    points.push(point(position));
    misses = 0;
  }
  return collection("MultiPoint", points);
}

function skeleton(name: string, help: string, withBranches: boolean): FunctionEntry {
  return define({
    name,
    help: `${help} With maxVertices, each ring is first simplified to that many.`,
    example: `${name}(${NOTCHED})`,
    params: "geom geometry, maxVertices? int",
    returns: "geometry",
    js: (shape: Geometry, maxVertices = 0) => {
      if (shape.isEmpty()) return null;
      const arcs = leavesOf(polygonal(shape))
        .filter(isPolygon)
        .flatMap((part) => skeletonArcs(part, maxVertices));
      return collection(
        "MultiLineString",
        arcs.filter((arc) => withBranches || !arc.isBranch).map((arc) => lineString(arc.ends)),
      );
    },
  });
}

export const tessellation: FunctionEntry[] = [
  define({
    name: "ST_DelaunayTriangles",
    help: "Gives the Delaunay triangles of the vertices, or with a flag of 1 their edges. Vertices within the tolerance merge.",
    example: `ST_DelaunayTriangles(${POINTS})`,
    params: "geom geometry, tolerance? double, flag? int",
    returns: "geometry",
    js: delaunay,
  }),
  define({
    name: "ST_VoronoiPolygons",
    help: "Gives the Voronoi cell of each vertex, reaching at least to the bounding box of extendTo.",
    example: `ST_VoronoiPolygons(${POINTS})`,
    params: "geom geometry, tolerance double = 0.0, extendTo geometry = NULL",
    returns: "geometry",
    takesNull: true,
    js: voronoi,
  }),
  define({
    name: "ST_TriangulatePolygon",
    help: "Cuts polygons into their constrained Delaunay triangles.",
    example: `ST_TriangulatePolygon(${NOTCHED})`,
    params: "geom geometry",
    returns: "geometry",
    js: (shape: Geometry) => collection("GeometryCollection", leavesOf(shape).filter(isPolygon).flatMap(triangulate)),
  }),
  define({
    name: "ST_GeneratePoints",
    volatile: true,
    help: "Scatters random points over polygons. A seed above 0 gives the same points each time.",
    example: `ST_GeneratePoints(${SQUARE}, 3, 42)`,
    params: "geom geometry, count int, seed? bigint",
    returns: "geometry",
    js: randomPoints,
  }),
  skeleton("ST_StraightSkeleton", "Gives the lines that a polygon's corners trace as its edges move inwards.", true),
  skeleton(
    "ST_ApproximateMedialAxis",
    "Gives a polygon's centre line: its straight skeleton without the branches to its corners.",
    false,
  ),
];
