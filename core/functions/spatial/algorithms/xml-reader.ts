// Reads the geometry elements of GML and KML, which share most of their structure.
import type { Element } from "@xmldom/xmldom";
import {
  type CollectionType,
  collect,
  collection,
  coordinate,
  lineString,
  point,
  polygon,
} from "../../../geometry/build.js";
import { statedSrid } from "../../../geometry/crs-names.js";
import { MAX_NESTING } from "../../../geometry/parts.js";
import type { Coordinate, Geometry } from "../../../geometry/types.js";
import { parseXml } from "../../xml.js";

const MULTI_TYPES = new Map<string, CollectionType>([
  ["MultiPoint", "MultiPoint"],
  ["MultiLineString", "MultiLineString"],
  ["MultiCurve", "MultiLineString"],
  ["MultiPolygon", "MultiPolygon"],
  ["MultiSurface", "MultiPolygon"],
]);
const GEOMETRY_NAMES = new Set([
  "Point",
  "LineString",
  "LinearRing",
  "Polygon",
  "MultiGeometry",
  ...MULTI_TYPES.keys(),
]);

const rootOf = (text: string): Element => parseXml(text, MAX_NESTING).documentElement!;
const childrenOf = (element: Element): Element[] =>
  [...element.childNodes].filter((child): child is Element => child.nodeType === child.ELEMENT_NODE);
const words = (text: string): string[] => text.split(/\s+/).filter(Boolean);

function vertexOf(ordinates: string[]): Coordinate {
  const [x, y, z] = ordinates.map((word) => (word.trim() ? Number(word) : Number.NaN));
  if (x === undefined || y === undefined || Number.isNaN(x + y)) {
    throw new Error(`Expected x and y, but found "${ordinates.join(",").slice(0, 40)}".`);
  }
  return coordinate(x, y, z);
}

/** GML 2 may name other marks than a point in a number, a comma in a tuple and a space between tuples. */
function tuplesOf(element: Element, text: string): string[][] {
  const mark = (name: string, usual: string): string => element.getAttribute(name) || usual;
  const pieces = text.split(mark("cs", ",")).map((piece) => piece.trim().replaceAll(mark("ts", " "), " "));
  return words(pieces.map((piece) => piece.replaceAll(mark("decimal", "."), ".")).join(",")).map((tuple) =>
    tuple.split(","),
  );
}

function verticesIn(element: Element, dimension: number): Coordinate[] {
  const size = Number(element.getAttribute("srsDimension") ?? dimension);
  const [name, children] = [element.tagName, childrenOf(element)];
  const text = element.textContent ?? "";
  if (name === "coordinates") return tuplesOf(element, text).map(vertexOf);
  if (name === "coord") return [vertexOf(children.map((child) => child.textContent ?? ""))];
  if (name === "pos") return [vertexOf(words(text))];
  if (name !== "posList") return children.flatMap((child) => verticesIn(child, size));
  const numbers = words(text);
  if (!(size >= 2) || numbers.length % size !== 0)
    throw new Error(`A posList of ${numbers.length} numbers does not divide by ${size}.`);
  return Array.from({ length: numbers.length / size }, (_, i) => vertexOf(numbers.slice(i * size, (i + 1) * size)));
}

/** The geometry elements under `element`, looking through wrappers such as `pointMember` and `outerBoundaryIs`. */
function membersOf(element: Element): Element[] {
  return childrenOf(element).flatMap((child) =>
    GEOMETRY_NAMES.has(child.tagName) || /Members?$/.test(element.tagName) ? [child] : membersOf(child),
  );
}

function build(element: Element, srid: number, mixed: (parts: Geometry[]) => Geometry, inherited = 2): Geometry {
  const name = element.tagName;
  if (!GEOMETRY_NAMES.has(name))
    throw new Error(`<${name}> is not a supported geometry element, such as <Point> or <Polygon>.`);
  const dimension = Number(element.getAttribute("srsDimension") ?? inherited);
  if (name === "Point") return point(verticesIn(element, dimension)[0], srid);
  if (name.startsWith("Line")) return lineString(verticesIn(element, dimension), srid);
  if (name === "Polygon")
    return polygon(
      membersOf(element).map((ring) => verticesIn(ring, dimension)),
      srid,
    );
  const parts = membersOf(element).map((member) => build(member, srid, mixed, dimension));
  const type = MULTI_TYPES.get(name);
  const stray = type && parts.find((part) => `Multi${part.getGeometryType()}` !== type);
  if (stray) throw new Error(`<${name}> cannot hold a ${stray.getGeometryType()}.`);
  return type ? collection(type, parts, srid) : mixed(parts);
}

export function readGml(text: string): Geometry {
  const root = rootOf(text);
  const srid = statedSrid(root.getAttribute("srsName") ?? "");
  return build(root, srid, (parts) => collection("GeometryCollection", parts, srid));
}

export function readKml(text: string): Geometry {
  return build(rootOf(text), 0, (parts) => (parts.length === 1 ? parts[0]! : collect(parts)));
}
