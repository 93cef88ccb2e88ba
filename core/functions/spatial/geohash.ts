// Geohashes.
import { coordinate, point } from "../../geometry/build.js";
import type { Geometry } from "../../geometry/types.js";
import type { FunctionEntry } from "../../sql/function.js";
import { rectangle } from "./constructors.js";
import { define } from "./define.js";
import { BERLIN } from "./samples.js";

export type Box = [west: number, south: number, east: number, north: number];

const DIGITS = "0123456789bcdefghjkmnpqrstuvwxyz";
const MAX_LENGTH = 20;

/** Halves the world `bits` times, by longitude and latitude in turn, keeping the upper half where `isUpper` says so. */
function narrow(bits: number, isUpper: (bit: number, middle: number) => boolean): Box {
  const box: Box = [-180, -90, 180, 90];
  for (let bit = 0; bit < bits; bit++) {
    const axis = bit % 2;
    const middle = (box[axis]! + box[axis + 2]!) / 2;
    box[isUpper(bit, middle) ? axis : axis + 2] = middle;
  }
  return box;
}

function encode(shape: Geometry, precision: number): string | undefined {
  const box = shape.getEnvelopeInternal();
  const centre = box.centre();
  if (!centre || !(box.getMinX() >= -180 && box.getMaxX() <= 180 && box.getMinY() >= -90 && box.getMaxY() <= 90))
    return undefined;
  let [hash, digit] = ["", 0];
  narrow(5 * Math.min(precision, MAX_LENGTH), (bit, middle) => {
    const isUpper = (bit % 2 === 0 ? centre.x : centre.y) >= middle;
    digit = (2 * digit + Number(isUpper)) % 32;
    if (bit % 5 === 4) hash += DIGITS[digit];
    return isUpper;
  });
  return hash;
}

/** Undefined for a character that no geohash has, or a negative precision. */
export function geohashBox(hash: string | null, precision: number | null): Box | undefined {
  if (hash === null || (precision ?? 0) < 0) return undefined;
  const digits = [...hash.toLowerCase().slice(0, precision ?? undefined)].map((char) => DIGITS.indexOf(char));
  if (digits.includes(-1)) return undefined;
  return narrow(5 * digits.length, (bit) => ((digits[Math.floor(bit / 5)]! >> (4 - (bit % 5))) & 1) === 1);
}

function decoder(name: string, what: string, make: (box: Box) => Geometry): FunctionEntry {
  return define({
    name,
    help: `Gives the ${what} of a geohash, or of its first characters; NULL where it is not a geohash.`,
    example: `${name}('u33d')`,
    params: "geohash string, precision int = NULL",
    returns: "geometry",
    takesNull: true,
    js: (hash: string | null, precision: number | null) => {
      const box = geohashBox(hash, precision);
      return box && make(box);
    },
  });
}

export const geohashFunctions: FunctionEntry[] = [
  define({
    name: "ST_GeoHash",
    help: "Gives the geohash of the centre of the bounding box, up to 20 characters; NULL outside longitude and latitude.",
    example: `ST_GeoHash(${BERLIN}, 6)`,
    params: "geom geometry, precision int",
    returns: "string",
    js: encode,
  }),
  decoder("ST_GeomFromGeoHash", "cell", (box) => rectangle(...box)),
  decoder("ST_PointFromGeoHash", "centre", ([west, south, east, north]) =>
    point(coordinate((west + east) / 2, (south + north) / 2)),
  ),
];
