// DDL types and schemas.
import { didYouMean, SqlError } from "../errors.js";
import * as types from "../types.js";
import { intervalType } from "./intervals.js";
import type { Parser } from "./parser.js";

const PLAIN = new Map<string, types.DataType>(
  Object.entries({
    VOID: types.VOID,
    BOOLEAN: types.BOOLEAN,
    TINYINT: types.TINYINT,
    BYTE: types.TINYINT,
    SMALLINT: types.SMALLINT,
    SHORT: types.SMALLINT,
    INT: types.INT,
    INTEGER: types.INT,
    BIGINT: types.BIGINT,
    LONG: types.BIGINT,
    FLOAT: types.FLOAT,
    REAL: types.FLOAT,
    DOUBLE: types.DOUBLE,
    STRING: types.STRING,
    BINARY: types.BINARY,
    DATE: types.DATE,
    TIMESTAMP: types.TIMESTAMP,
    TIMESTAMP_LTZ: types.TIMESTAMP,
    TIMESTAMP_NTZ: types.TIMESTAMP_NTZ,
    GEOMETRY: types.geometry(),
    GEOGRAPHY: types.geography(),
    PIXEL: types.PIXEL,
    IMAGE: types.IMAGE,
  }),
);
const NAMES_ELSEWHERE = new Map(
  Object.entries({ TEXT: "STRING", BOOL: "BOOLEAN", BLOB: "BINARY", DATETIME: "TIMESTAMP", FLOAT8: "DOUBLE" }),
);

function decimalType(parser: Parser): types.DataType {
  const { at } = parser;
  const [precision = 10, scale = 0, ...rest] = parser.sees("(")
    ? parser.parenthesized(() => parser.list(() => parser.integer()))
    : [];
  if (precision < 1 || precision > types.MAX_PRECISION || scale > precision || rest.length > 0) {
    throw new SqlError(`A decimal needs a precision from 1 to ${types.MAX_PRECISION}, and a scale no greater.`, at);
  }
  return types.decimal(precision, scale);
}

function angled<T>(parser: Parser, inner: () => T): T {
  parser.expect("<");
  const result = parser.nested(inner);
  parser.expect(">");
  return result;
}

export function dataType(parser: Parser): types.DataType {
  const { at } = parser;
  const written = parser.name("a type");
  const name = written.toUpperCase();
  switch (name) {
    case "DECIMAL":
    case "DEC":
    case "NUMERIC":
      return decimalType(parser);
    case "CHAR":
    case "CHARACTER":
    case "VARCHAR":
      if (!parser.sees("(")) throw new SqlError(`${name} needs a length, as in ${name}(10). STRING needs none.`, at);
      parser.parenthesized(() => parser.integer());
      return types.STRING;
    case "INTERVAL":
      return intervalType(parser);
    case "ARRAY":
      return angled(parser, () => types.arrayOf(dataType(parser)));
    case "MAP":
      return angled(parser, () => {
        const key = dataType(parser);
        parser.expect(",");
        return types.mapOf(key, dataType(parser));
      });
    case "STRUCT":
      return types.structOf(parser.accept("<>") ? [] : angled(parser, () => (parser.sees(">") ? [] : fields(parser))));
  }
  const plain = PLAIN.get(name);
  if (plain) return plain;
  const hint = didYouMean(NAMES_ELSEWHERE.get(name) ?? name, [...PLAIN.keys(), "DECIMAL", "ARRAY", "MAP", "STRUCT"]);
  throw new SqlError(`Unknown type "${written}".${hint}`, at);
}

/** `a INT, b: STRING NOT NULL COMMENT '…'` */
export function fields(parser: Parser): types.Field[] {
  return parser.list(() => {
    const name = parser.name("a column name");
    parser.accept(":");
    const type = dataType(parser);
    parser.accept("NOT", "NULL");
    if (parser.accept("COMMENT")) parser.string();
    return { name, type };
  });
}
