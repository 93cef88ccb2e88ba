// Reads the geometry elements of GML and KML, which share most of their structure.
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

interface Element {
  /** Without its namespace prefix. */
  readonly name: string;
  readonly attributes: string;
  readonly children: Element[];
  text: string;
}

const MARKUP = /<!--[\s\S]*?-->|<\?[^<>]*>|<(\/?)(?:[\w.-]+:)?([\w.-]+)(\s[^<>]*?)?(\/?)>|([^<]+)/gy;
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

function parseXml(text: string): Element {
  const open: Element[] = [{ name: "", attributes: "", children: [], text: "" }];
  let end = 0;
  for (const [token, closes, name, attributes = "", isEmpty, content] of text.matchAll(MARKUP)) {
    const parent = open.at(-1)!;
    if (closes && parent.name !== name) break;
    end += token.length;
    parent.text += content ?? "";
    if (closes) open.pop();
    else if (name) {
      const element = { name, attributes, children: [], text: "" };
      parent.children.push(element);
      if (!isEmpty) open.push(element);
      if (open.length > MAX_NESTING) throw new Error(`XML may nest at most ${MAX_NESTING} deep.`);
    }
  }
  const root = open[0]!.children[0];
  if (!root || end < text.length || open.length > 1) throw new Error(`Invalid XML at character ${end + 1}.`);
  return root;
}

const attribute = (element: Element, name: string): string | undefined =>
  new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(element.attributes)?.[1];

const words = (text: string): string[] => text.split(/\s+/).filter(Boolean);

function vertexOf(ordinates: string[]): Coordinate {
  const [x, y, z] = ordinates.map((word) => (word.trim() ? Number(word) : Number.NaN));
  if (x === undefined || y === undefined || Number.isNaN(x + y)) {
    throw new Error(`Expected x and y, but found "${ordinates.join(",").slice(0, 40)}".`);
  }
  return coordinate(x, y, z);
}

function verticesIn(element: Element, dimension: number): Coordinate[] {
  const size = Number(attribute(element, "srsDimension") ?? dimension);
  const { name, text, children } = element;
  if (name === "coordinates")
    return words(
      text
        .split(",")
        .map((piece) => piece.trim())
        .join(","),
    ).map((tuple) => vertexOf(tuple.split(",")));
  if (name === "coord") return [vertexOf(children.map((child) => child.text))];
  if (name === "pos") return [vertexOf(words(text))];
  if (name !== "posList") return children.flatMap((child) => verticesIn(child, size));
  const numbers = words(text);
  if (!(size >= 2) || numbers.length % size !== 0)
    throw new Error(`A posList of ${numbers.length} numbers does not divide by ${size}.`);
  return Array.from({ length: numbers.length / size }, (_, i) => vertexOf(numbers.slice(i * size, (i + 1) * size)));
}

/** The geometry elements under `element`, looking through wrappers such as `pointMember` and `outerBoundaryIs`. */
function membersOf(element: Element): Element[] {
  return element.children.flatMap((child) =>
    GEOMETRY_NAMES.has(child.name) || /Members?$/.test(element.name) ? [child] : membersOf(child),
  );
}

function build(element: Element, srid: number, mixed: (parts: Geometry[]) => Geometry, inherited = 2): Geometry {
  const { name } = element;
  if (!GEOMETRY_NAMES.has(name))
    throw new Error(`<${name}> is not a supported geometry element, such as <Point> or <Polygon>.`);
  const dimension = Number(attribute(element, "srsDimension") ?? inherited);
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
  const root = parseXml(text);
  const srid = statedSrid(attribute(root, "srsName") ?? "");
  return build(root, srid, (parts) => collection("GeometryCollection", parts, srid));
}

export function readKml(text: string): Geometry {
  return build(parseXml(text), 0, (parts) => (parts.length === 1 ? parts[0]! : collect(parts)));
}
