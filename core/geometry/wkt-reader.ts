import { collection, coordinate, lineString, point, polygon } from "./build.js";
import { checkNesting } from "./parts.js";
import type {
  Coordinate,
  Geometry,
  LineString,
  MultiLineString,
  MultiPoint,
  MultiPolygon,
  Point,
  Polygon,
} from "./types.js";

const TOKEN = /\s*([\w.+-]+|\S|$)/y;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const TYPE = /^((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|LINEARRING|GEOMETRYCOLLECTION)(Z?M?)$/;
const SRID_PREFIX = /^\s*SRID=(-?\d+)\s*;/i;

class WktReader {
  private token = "";
  private end: number;
  /** The ordinates that the geometry being read declares: "", "Z", "M" or "ZM". */
  private tag = "";

  constructor(
    private readonly text: string,
    private readonly srid: number,
    start: number,
  ) {
    this.end = start;
    this.advance();
  }

  geometry(depth: number): Geometry {
    checkNesting(depth);
    const [, type, suffix] = TYPE.exec(this.token.toUpperCase()) ?? this.fail("a geometry type, such as POINT");
    this.advance();
    this.tag = suffix || (["Z", "M", "ZM"].find((tag) => this.accept(tag)) ?? "");
    const { srid } = this;
    switch (type) {
      case "POINT":
        return this.point();
      case "LINESTRING":
      case "LINEARRING":
        return this.line();
      case "POLYGON":
        return this.polygon();
      case "MULTIPOINT":
        return collection(
          "MultiPoint",
          this.list(() => this.memberPoint()),
          srid,
        );
      case "MULTILINESTRING":
        return collection(
          "MultiLineString",
          this.list(() => this.line()),
          srid,
        );
      case "MULTIPOLYGON":
        return collection(
          "MultiPolygon",
          this.list(() => this.polygon()),
          srid,
        );
      default:
        return collection(
          "GeometryCollection",
          this.list(() => this.geometry(depth + 1)),
          srid,
        );
    }
  }

  finish(): void {
    if (this.token) this.fail("the end");
  }

  private point(): Point {
    if (this.accept("EMPTY")) return point(null, this.srid);
    if (!this.accept("(")) this.fail('"(" or EMPTY');
    const vertex = this.vertex();
    if (!this.accept(")")) this.fail('")"');
    return point(vertex, this.srid);
  }

  private memberPoint(): Point {
    const bare = this.token !== "(" && this.token.toUpperCase() !== "EMPTY";
    return bare ? point(this.vertex(), this.srid) : this.point();
  }

  private line(): LineString {
    return lineString(this.path(), this.srid);
  }

  private polygon(): Polygon {
    return polygon(
      this.list(() => this.path()),
      this.srid,
    );
  }

  private path(): Coordinate[] {
    return this.list(() => this.vertex());
  }

  private list<T>(read: () => T): T[] {
    const items: T[] = [];
    if (this.accept("EMPTY")) return items;
    if (!this.accept("(")) this.fail('"(" or EMPTY');
    do items.push(read());
    while (this.accept(","));
    if (!this.accept(")")) this.fail('"," or ")"');
    return items;
  }

  private vertex(): Coordinate {
    const [x, y] = [this.number(), this.number()];
    const hasZ = this.tag ? this.tag !== "M" : this.token !== "," && this.token !== ")" && this.token !== "";
    const z = hasZ ? this.number() : Number.NaN;
    return coordinate(x, y, z, this.tag.endsWith("M") ? this.number() : Number.NaN);
  }

  private number(): number {
    const { token } = this;
    const valid = NUMBER.test(token);
    if (!valid && !/^(nan|[+-]?inf(inity)?)$/i.test(token)) this.fail("a number");
    this.advance();
    return Number(valid ? token : token.replace(/inf.*/i, "Infinity"));
  }

  private accept(word: string): boolean {
    if (this.token.length !== word.length || this.token.toUpperCase() !== word) return false;
    this.advance();
    return true;
  }

  private advance(): void {
    TOKEN.lastIndex = this.end;
    this.token = TOKEN.exec(this.text)![1]!;
    this.end = TOKEN.lastIndex;
  }

  private fail(expected: string): never {
    const found = this.token ? `"${this.token.slice(0, 30)}"` : "the end";
    const excerpt = this.text.length > 60 ? `${this.text.slice(0, 60)}…` : this.text;
    const at = this.end - this.token.length + 1;
    throw new Error(`Invalid WKT: expected ${expected} at character ${at}, but found ${found}, in: ${excerpt}`);
  }
}

/** Reads WKT as Sedona does: without an SRID prefix, and ignoring whatever follows the geometry. */
export function readLeadingWkt(text: string, srid = 0): Geometry {
  if (SRID_PREFIX.test(text)) throw new Error("Invalid WKT: it starts with an SRID. Read it with ST_GeomFromEWKT.");
  return new WktReader(text, srid, 0).geometry(0);
}

/** Splits extended WKT into the SRID of its prefix, if it has one, and the rest. */
export function splitEwkt(text: string): { srid: number | undefined; wkt: string } {
  const prefix = SRID_PREFIX.exec(text);
  return { srid: prefix ? Number(prefix[1]) : undefined, wkt: text.slice(prefix?.[0].length) };
}

interface ByKeyword {
  POINT: Point;
  LINESTRING: LineString;
  POLYGON: Polygon;
  MULTIPOINT: MultiPoint;
  MULTILINESTRING: MultiLineString;
  MULTIPOLYGON: MultiPolygon;
}

/** The kind of geometry that WKT holds, where the text is known at compile time. */
type KindOf<Text extends string> = {
  [Keyword in keyof ByKeyword]: Uppercase<Text> extends `${Keyword}${string}` ? ByKeyword[Keyword] : never;
}[keyof ByKeyword];

/**
 * Reads WKT, with Z and M. The SRID is `srid`, else that of an `SRID=4326;` prefix, else 0.
 *
 * @example
 * fromWKT("POINT (13.4 52.5)", 4326).getX(); // 13.4
 */
export function fromWKT<Text extends string>(
  text: Text,
  srid?: number,
): [KindOf<Text>] extends [never] ? Geometry : KindOf<Text>;
export function fromWKT(text: string, srid?: number): Geometry {
  if (typeof text !== "string")
    throw new TypeError(`fromWKT takes a string, but got ${text === null ? "null" : typeof text}.`);
  const { srid: prefixed, wkt } = splitEwkt(text);
  const reader = new WktReader(text, srid ?? prefixed ?? 0, text.length - wkt.length);
  const geometry = reader.geometry(0);
  reader.finish();
  return geometry;
}
