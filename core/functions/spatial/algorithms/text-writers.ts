// GeoJSON, GML and KML, laid out as Sedona writes them.

import { holesOf, partsOf, ringsOf } from "../../../geometry/parts.js";
import { type Coordinate, type Geometry, isCollection, isLine, isPoint, isPolygon } from "../../../geometry/types.js";
import { doubleText } from "../../spark/support/number-text.js";

function geoJsonCoordinates(shape: Geometry): string {
  const position = (vertex: Coordinate): string => {
    const extra = Number.isNaN(vertex.z) ? [] : [vertex.z, vertex.getM()].filter((value) => !Number.isNaN(value));
    const number = (value: number): string => (Number.isFinite(value) ? doubleText(value) : `"${value}"`);
    return `[${[vertex.x, vertex.y, ...extra].map(number)}]`;
  };
  if (isPoint(shape)) return shape.getCoordinates().map(position)[0] ?? "[]";
  if (isLine(shape) || shape.getGeometryType() === "MultiPoint") return `[${shape.getCoordinates().map(position)}]`;
  const parts = isPolygon(shape) ? [shape.getExteriorRing(), ...holesOf(shape)] : partsOf(shape);
  return `[${parts.map(geoJsonCoordinates)}]`;
}

export function writeGeoJson(shape: Geometry): string {
  const type = shape.getGeometryType();
  if (type === "GeometryCollection") return `{"type":"${type}","geometries":[${partsOf(shape).map(writeGeoJson)}]}`;
  return `{"type":"${type}","coordinates":${geoJsonCoordinates(shape)}}`;
}

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
const element = (name: string, lines: string[]): string[] => [`<${name}>`, ...indented(lines), `</${name}>`];

/** The tuples of a point, line or ring, in rows of `perRow`. */
function tupleRows(path: Geometry, perRow: number): string[] {
  const vertices = path.getCoordinates();
  const hasZ = !Number.isNaN(vertices[0]?.z);
  const tuples = vertices.map(({ x, y, z }) => (hasZ ? [x, y, z] : [x, y]).map(doubleText).join(","));
  return Array.from({ length: Math.ceil(tuples.length / perRow) }, (_, i) =>
    tuples.slice(i * perRow, (i + 1) * perRow).join(" "),
  );
}

const boundaryName = (index: number): string => (index === 0 ? "outerBoundaryIs" : "innerBoundaryIs");

function gmlLines(shape: Geometry): string[] {
  const type = shape.getGeometryType();
  if (isPolygon(shape)) {
    return element(
      "gml:Polygon",
      ringsOf(shape).flatMap((ring, i) => element(`gml:${boundaryName(i)}`, gmlLines(ring))),
    );
  }
  if (!isCollection(shape))
    return element(
      `gml:${type}`,
      element(
        "gml:coordinates",
        tupleRows(shape, 10).map((row) => `${row} `),
      ),
    );
  const kind = type === "GeometryCollection" ? "Geometry" : type.slice("Multi".length);
  const member = `gml:${kind[0]!.toLowerCase()}${kind.slice(1)}Member`;
  return element(
    `gml:Multi${kind}`,
    partsOf(shape).flatMap((part) => element(member, gmlLines(part))),
  );
}

function kmlLines(shape: Geometry): string[] {
  if (isCollection(shape)) return element("MultiGeometry", partsOf(shape).flatMap(kmlLines));
  if (isPolygon(shape)) {
    return element(
      "Polygon",
      ringsOf(shape).flatMap((ring, i) => [`<${boundaryName(i)}>`, ...kmlLines(ring), `</${boundaryName(i)}>`]),
    );
  }
  return element(
    shape.getGeometryType(),
    `<coordinates>${tupleRows(shape, 5).join("\n   ")}</coordinates>`.split("\n"),
  );
}

export const writeGml = (shape: Geometry): string => `${gmlLines(shape).join("\n")}\n`;
export const writeKml = (shape: Geometry): string => `${kmlLines(shape).join("\n")}\n`;
