// Functions that move, scale and turn geometries.
import { coordinate, mapVertices, point } from "../../geometry/build.js";
import { type Geometry, isPoint } from "../../geometry/types.js";
import type { FunctionEntry } from "../../sql/function.js";
import { define, refuse } from "./define.js";
import { LINE, LINE_ZM, POINT } from "./samples.js";
import { isFlat, where } from "./sql.js";

/** What one ordinate becomes: the weights of x, y and z, and an offset. */
type Row = readonly [x: number, y: number, z: number, offset: number];

const KEEP_Z: Row = [0, 0, 1, 0];

/** A vertex without Z is moved as if its Z were 0, and stays without. */
function affine(shape: Geometry, toX: Row, toY: Row, toZ = KEEP_Z): Geometry {
  return mapVertices(shape, (vertex) => {
    const { x, y, z } = vertex;
    const apply = (row: Row, height: number): number => row[0] * x + row[1] * y + row[2] * height + row[3];
    return coordinate(apply(toX, z || 0), apply(toY, z || 0), apply(toZ, z), vertex.getM());
  });
}

function rotate(shape: Geometry, angle: number, x = 0, y = 0): Geometry {
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  return affine(shape, [cos, -sin, 0, x - x * cos + y * sin], [sin, cos, 0, y - x * sin - y * cos]);
}

function rotateAbout(shape: Geometry, angle: number, origin: Geometry): Geometry {
  if (shape.isEmpty()) return shape;
  return isPoint(origin) && !origin.isEmpty()
    ? rotate(shape, angle, origin.getX(), origin.getY())
    : refuse(origin, "a point as the origin");
}

function scale(shape: Geometry, factor: Geometry, origin?: Geometry): Geometry {
  if (shape.isEmpty() || factor.isEmpty()) return shape;
  if (!isPoint(factor)) return refuse(factor, "a point as the factor");
  const { x, y } = origin?.getCoordinates()[0] ?? { x: 0, y: 0 };
  return affine(shape, [factor.getX(), 0, 0, x - x * factor.getX()], [0, factor.getY(), 0, y - y * factor.getY()]);
}

function project(start: Geometry, distance: number, azimuth: number, lenient = false): Geometry {
  if (!isPoint(start)) return lenient ? point() : refuse(start, "a point");
  return affine(start, [1, 0, 0, distance * Math.sin(azimuth)], [0, 1, 0, distance * Math.cos(azimuth)]);
}

const doubles = (names: string): string =>
  `geom geometry, ${names
    .split(" ")
    .map((name) => `${name} double`)
    .join(", ")}`;

export const affineFunctions: FunctionEntry[] = [
  {
    name: "ST_Affine",
    help: "Applies an affine matrix, given by rows and then the offsets, in two or three dimensions.",
    example: `ST_Affine(${LINE}, 2, 0, 0, 2, 10, 20)`,
    signatures: [
      {
        params: doubles("a b d e xOffset yOffset"),
        returns: "geometry",
        js: (shape: Geometry, ...[a, b, d, e, x, y]: number[]) => affine(shape, [a!, b!, 0, x!], [d!, e!, 0, y!]),
      },
      {
        params: doubles("a b c d e f g h i xOffset yOffset zOffset"),
        returns: "geometry",
        js: (shape: Geometry, ...values: number[]) => {
          const row = (i: number): Row => [values[3 * i]!, values[3 * i + 1]!, values[3 * i + 2]!, values[9 + i]!];
          return affine(shape, row(0), row(1), row(2));
        },
      },
    ],
  },
  define({
    name: "ST_Translate",
    help: "Moves a geometry.",
    example: `ST_Translate(${LINE}, 10, 20)`,
    params: `${doubles("dx dy dz")} = 0.0`,
    returns: "geometry",
    sql: ([shape, dx, dy, dz], context) =>
      where(`${isFlat(shape!)} AND ${dz} IS NOT NULL`, `ST_Affine(${shape}, 1, 0, 0, 1, ${dx}, ${dy})`, context),
    js: (shape: Geometry, dx: number, dy: number, dz: number) =>
      affine(shape, [1, 0, 0, dx], [0, 1, 0, dy], [0, 0, 1, dz]),
  }),
  define({
    name: "ST_Scale",
    help: "Multiplies x and y.",
    example: `ST_Scale(${LINE}, 2, 3)`,
    params: doubles("xFactor yFactor"),
    returns: "geometry",
    js: (shape: Geometry, x: number, y: number) => affine(shape, [x, 0, 0, 0], [0, y, 0, 0]),
  }),
  define({
    name: "ST_ScaleGeom",
    help: "Multiplies x and y by those of a point, about an origin.",
    example: `ST_ScaleGeom(${LINE}, ST_Point(2, 3), ${POINT})`,
    params: "geom geometry, factor geometry, origin? geometry",
    returns: "geometry",
    js: scale,
  }),
  {
    name: "ST_Rotate",
    help: "Turns a geometry anticlockwise by an angle in radians, about an origin that is (0, 0) by default.",
    example: `ST_Rotate(${LINE}, pi() / 2)`,
    signatures: [
      { params: doubles("angle"), returns: "geometry", js: rotate },
      { params: `${doubles("angle")}, origin geometry`, returns: "geometry", js: rotateAbout },
      { params: doubles("angle originX originY"), returns: "geometry", js: rotate },
    ],
  },
  define({
    name: "ST_RotateX",
    help: "Turns a geometry about the x axis, by an angle in radians.",
    example: `ST_RotateX(${LINE_ZM}, pi() / 2)`,
    params: doubles("angle"),
    returns: "geometry",
    js: (shape: Geometry, angle: number) =>
      affine(shape, [1, 0, 0, 0], [0, Math.cos(angle), -Math.sin(angle), 0], [0, Math.sin(angle), Math.cos(angle), 0]),
  }),
  define({
    name: "ST_RotateY",
    help: "Turns a geometry about the y axis, by an angle in radians.",
    example: `ST_RotateY(${LINE_ZM}, pi() / 2)`,
    params: doubles("angle"),
    returns: "geometry",
    js: (shape: Geometry, angle: number) =>
      affine(shape, [Math.cos(angle), 0, Math.sin(angle), 0], [0, 1, 0, 0], [-Math.sin(angle), 0, Math.cos(angle), 0]),
  }),
  define({
    name: "ST_Project",
    help: "Moves a point by a distance on the plane, in a direction given in radians clockwise from north.",
    example: `ST_Project(${POINT}, 10, pi() / 2)`,
    params: "point geometry, distance double, azimuth double, lenient? boolean",
    returns: "geometry",
    js: project,
  }),
];
