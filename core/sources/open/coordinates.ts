// Finds the columns that hold a point's coordinates, by their names.
import { didYouMean } from "../../sql/errors.js";
import { type Field, isNumeric } from "../../sql/types.js";
import { notify, SourceError, unreadable } from "../errors.js";
import type { Options } from "../options.js";
import { indexOfField } from "../rows.js";

const WORDS = [
  { axis: 0, degrees: true, pattern: /^(longitude|longitud|longitudine|lon|lng|long|langengrad|laengengrad)$/ },
  { axis: 1, degrees: true, pattern: /^(latitude|latitud|latitudine|lat|breitengrad)$/ },
  { axis: 0, degrees: false, pattern: /^(x|easting|xcoord|xcoordinate)$/ },
  { axis: 1, degrees: false, pattern: /^(y|northing|ycoord|ycoordinate)$/ },
];
/** Words that qualify a coordinate without saying whose it is. */
const NEUTRAL = /^(decimal|dd|deg|degrees?|wgs|wgs84|84|coord|coordinate|point|gps|geo|n|e|m|x|y)$/;

export interface Axis {
  /** 0 for x and 1 for y. */
  readonly axis: number;
  readonly degrees: boolean;
  /** The rest of the name, such as "pickup", which the other axis must share. */
  readonly owner: string;
}

export function axisOf(name: string): Axis | undefined {
  const spaced = name
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase();
  const words = spaced.replace(/(longitude|latitude|(?<=^intpt)l(on|at))/g, " $1 ").match(/[a-z]+|\d+/g) ?? [];
  for (const { axis, degrees, pattern } of WORDS) {
    const index = words.findIndex((word) => pattern.test(word));
    if (index >= 0)
      return { axis, degrees, owner: words.filter((word, i) => i !== index && !NEUTRAL.test(word)).join(" ") };
  }
  return undefined;
}

export interface Pair {
  readonly x: number;
  readonly y: number;
  /** Whether the names say that they are longitude and latitude. */
  readonly degrees: boolean;
}

export function columnNamed(fields: readonly Field[], name: string, option: string, path: string): number {
  const index = indexOfField(fields, name);
  if (index >= 0) return index;
  throw unreadable(
    path,
    `the option ${option} names "${name}", which is not a column.${didYouMean(
      name,
      fields.map((field) => field.name),
    )}`,
  );
}

export function findPair(fields: readonly Field[], options: Options, path: string): Pair | undefined {
  const [longitude, latitude] = [options.text("longitude"), options.text("latitude")];
  if (longitude !== undefined && latitude !== undefined) {
    return {
      x: columnNamed(fields, longitude, "longitude", path),
      y: columnNamed(fields, latitude, "latitude", path),
      degrees: true,
    };
  }
  if (longitude ?? latitude) throw new SourceError("Set both of the options longitude and latitude, or neither.");
  const axes = fields.map(({ name, type }) => {
    const axis = axisOf(name);
    return isNumeric(type) || (type.kind === "string" && axis?.degrees) ? axis : undefined;
  });
  const pairs = axes.flatMap((first, x) =>
    axes.flatMap((second, y) =>
      first?.axis === 0 && second?.axis === 1 && first.degrees === second.degrees && first.owner === second.owner
        ? [{ x, y, degrees: first.degrees, rank: (first.degrees ? 0 : 2) + (first.owner ? 1 : 0) }]
        : [],
    ),
  );
  // Names such as scale_x and scale_y are too weak a sign of a place.
  const best = pairs.filter(({ rank }) => rank < 3 && pairs.every((other) => other.rank >= rank));
  if (best.length < 2) return best[0];
  const listed = best.map(({ x, y }) => `${fields[x]!.name} and ${fields[y]!.name}`).join(", or ");
  notify(path, `could take its points from ${listed}, so it has no geometry. Set the options longitude and latitude.`);
  return undefined;
}
