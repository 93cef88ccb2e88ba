// How Spark reads a CSV field as each type.
import { typeSql } from "../../engines/duckdb/physical.js";
import { quoteText } from "../../engines/duckdb/quote.js";
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimal,
  INT,
  isDatetime,
  isNested,
  TIMESTAMP,
  typeName,
} from "../../sql/types.js";
import { SourceError } from "../errors.js";
import type { Options } from "../options.js";
import { patternFor } from "../text/cast.js";
import { ISO_DAY, isoTimestampSql, patternSql } from "../text/dates.js";
import type { Reader } from "./inference.js";

const WHOLE = "[+-]?\\d+";
const REAL = "\\s*[+-]?((\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?|NaN|Infinity)\\s*";

export const where = (text: string, pattern: string, value: string): string =>
  `CASE WHEN regexp_full_match(${text}, ${quoteText(pattern)}) THEN ${value} END`;

function floatingSql(text: string, cast: (text: string) => string, options: Options): string {
  const words = Object.entries({ nanValue: "NaN", positiveInf: "Inf", negativeInf: "-Inf" }).map(
    ([option, word]) => `WHEN ${text} = ${quoteText(options.text(option) ?? word)} THEN ${cast(`'${word}'`)}`,
  );
  return `CASE WHEN regexp_full_match(${text}, '${REAL}') THEN ${cast(text)} ${words.join(" ")} END`;
}

/** SQL for `text` as a value of `type`, or NULL where it is not one. */
export function parseSql(text: string, type: DataType, options: Options): string {
  if (isNested(type) || ["interval", "pixel", "image", "void"].includes(type.kind)) {
    throw new SourceError(`CSV cannot hold the type ${typeName(type)}. Read the column as string, then use from_json.`);
  }
  const cast = (value: string): string => `TRY_CAST(${value} AS ${typeSql(type)})`;
  switch (type.kind) {
    case "string":
      return text;
    case "binary":
      return `encode(${text})`;
    case "geometry":
    case "geography":
      return `TRY(CAST(${text} AS GEOMETRY))`;
    case "boolean":
      return `CASE lower(${text}) WHEN 'true' THEN true WHEN 'false' THEN false END`;
    case "float":
    case "double":
      return floatingSql(text, cast, options);
    case "decimal":
      return where(`replace(${text}, ',', '')`, REAL, cast(`replace(${text}, ',', '')`));
    case "date":
    case "timestamp":
    case "timestamp_ntz": {
      const pattern = patternFor(type, options);
      return cast(pattern === undefined ? isoTimestampSql(text) : patternSql(text, pattern));
    }
    default:
      return where(text, WHOLE, cast(text));
  }
}

/** Spark's candidates for `inferSchema`, in its order. */
export function inferredReaders(options: Options): Reader[] {
  const reader = (type: DataType, pattern?: string): Reader => ({
    type,
    resembles: isDatetime(type) && !patternFor(type, options) ? /^\s*\d{4}-/ : undefined,
    parse: (text) => (pattern ? where(text, pattern, parseSql(text, type, options)) : parseSql(text, type, options)),
  });
  const dates = options.flag("preferDate", true)
    ? [reader(DATE, options.text("dateFormat") ? undefined : ISO_DAY)]
    : [];
  return [
    reader(INT),
    reader(BIGINT),
    reader(decimal(38, 0), WHOLE),
    reader(DOUBLE),
    ...dates,
    reader(TIMESTAMP),
    reader(BOOLEAN),
  ];
}
