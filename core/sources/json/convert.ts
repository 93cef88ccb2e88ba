// Turns parsed JSON into values of a given type.

import { formatValue } from "../../functions/format.js";
import { fitDecimal } from "../../functions/spark/support/decimals.js";
import { bitsOf } from "../../functions/spark/support/integers.js";
import { sridOfCrs } from "../../geometry/crs.js";
import { readGeoJson } from "../../geometry/geojson.js";
import { fromWKT } from "../../geometry/wkt.js";
import { type DataType, DOUBLE, typeName } from "../../sql/types.js";
import { Decimal, parseDecimal } from "../../sql/values.js";
import { excerpt } from "../errors.js";
import type { Options } from "../options.js";
import { castText } from "../text/cast.js";
import { type Json, plainJson } from "./parser.js";

export interface Conversion {
  readonly options: Options;
  /** The SRID of the record in hand. */
  srid: number;
  /** Hears of a value that is not of its type, which becomes NULL unless this throws. */
  mismatch(problem: string): void;
}

type Converter = (value: Json | undefined) => unknown;

/** The value as compact JSON text, with numbers as Spark prints them. */
export function jsonText(value: Json): string {
  if (typeof value === "number") return formatValue(value, DOUBLE, "cast");
  if (typeof value === "string") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(jsonText)}]`;
  if (value instanceof Map) return `{${[...value].map(([key, item]) => `${JSON.stringify(key)}:${jsonText(item)}`)}}`;
  return String(value);
}

/** The SRID that an object's `crs` member names, as GeoJSON had it before RFC 7946. */
export function sridOfMember(crs: Json | undefined): number | undefined {
  const properties = crs instanceof Map ? crs.get("properties") : undefined;
  const name = properties instanceof Map ? (properties.get("name") ?? `EPSG:${properties.get("code")}`) : crs;
  return typeof name === "string" ? sridOfCrs(name) : undefined;
}

const isNumber = (value: Json): boolean =>
  typeof value === "number" || typeof value === "bigint" || value instanceof Decimal;

/** Gives undefined for a value that is not of the type. */
function readerOf(type: DataType, conversion: Conversion): (value: Json) => unknown {
  switch (type.kind) {
    case "string":
      return (value) => (typeof value === "string" ? value : jsonText(value));
    case "boolean":
      return (value) => (typeof value === "boolean" ? value : undefined);
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint": {
      const [bits, narrow] = [bitsOf(type), type.kind !== "bigint"];
      return (value) =>
        typeof value === "bigint" && BigInt.asIntN(bits, value) === value
          ? narrow
            ? Number(value)
            : value
          : undefined;
    }
    case "float":
    case "double":
      return (value) => (isNumber(value) || /^(NaN|[+-]?Infinity)$/.test(String(value)) ? Number(value) : undefined);
    case "decimal":
      return (value) =>
        isNumber(value) || typeof value === "string" ? fitDecimal(parseDecimal(String(value)), type) : undefined;
    case "binary":
      return (value) => (typeof value === "string" ? Buffer.from(value, "base64") : undefined);
    case "geometry":
    case "geography":
      return (value) => (typeof value === "string" ? fromWKT(value) : readGeoJson(plainJson(value), conversion.srid));
    case "array": {
      const element = converterOf(type.element, conversion);
      return (value) => (Array.isArray(value) ? value.map(element) : undefined);
    }
    case "map": {
      const [key, item] = [castText(type.key, conversion.options), converterOf(type.value, conversion)];
      return (value) =>
        value instanceof Map ? new Map([...value].map(([name, member]) => [key(name), item(member)])) : undefined;
    }
    case "struct": {
      const members = type.fields.map(({ name, type }) => [name, converterOf(type, conversion)] as const);
      return (value) =>
        value instanceof Map
          ? Object.fromEntries(members.map(([name, convert]) => [name, convert(value.get(name))]))
          : undefined;
    }
    default: {
      const parse = castText(type, conversion.options);
      const fromSeconds = (value: Json): Date | undefined =>
        type.kind === "timestamp" && typeof value === "bigint" ? new Date(Number(value) * 1000) : undefined;
      return (value) => (typeof value === "string" ? (parse(value) ?? undefined) : fromSeconds(value));
    }
  }
}

export function converterOf(type: DataType, conversion: Conversion): Converter {
  const read = readerOf(type, conversion);
  return (value) => {
    if (value === undefined || value === null || (value === "" && type.kind !== "string" && type.kind !== "binary"))
      return null;
    const result = read(value);
    if (result === undefined) conversion.mismatch(`${excerpt(jsonText(value))} is not of type ${typeName(type)}.`);
    return result ?? null;
  };
}
