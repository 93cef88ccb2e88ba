import pg from "pg";
import Cursor from "pg-cursor";
import { quoteName } from "../../engines/duckdb/quote.js";
import type { Geometry } from "../../geometry/types.js";
import { writeWkb } from "../../geometry/wkb.js";
import { dateText, parseDate, parseTimestamp, timestampText } from "../../sql/time/datetime-text.js";
import * as spark from "../../sql/types.js";
import { parseDecimal } from "../../sql/values.js";
import { tlsOf } from "./address.js";
import type { Connection, Driver, ResultColumn } from "./driver.js";

const FETCH_ROWS = 4096;
const NUMERIC = 1700;
const TEXT_ARRAY = 1009;

type Reader = readonly [spark.DataType, (text: string) => unknown];

const AS_TEXT: Reader = [spark.STRING, (text) => text];

/** By type id. Whatever else there is, PostGIS's geometry included, comes as its text, as it does in Spark. */
const READERS: Readonly<Record<number, Reader>> = {
  16: [spark.BOOLEAN, (text) => text === "t"],
  17: [spark.BINARY, (text) => Buffer.from(text.slice(2), "hex")],
  20: [spark.BIGINT, BigInt],
  21: [spark.SMALLINT, Number],
  23: [spark.INT, Number],
  700: [spark.FLOAT, Number],
  701: [spark.DOUBLE, Number],
  1082: [spark.DATE, (text) => (text.endsWith("BC") ? undefined : parseDate(text))],
  1114: [spark.TIMESTAMP, (text) => parseTimestamp(text)],
  1184: [spark.TIMESTAMP, (text) => parseTimestamp(text)],
};

/** The element type of each array type. */
const ELEMENTS: Readonly<Record<number, number>> = {
  1000: 16,
  1001: 17,
  1005: 21,
  1007: 23,
  1009: 25,
  1014: 25,
  1015: 25,
  1016: 20,
  1021: 700,
  1022: 701,
  1115: 1114,
  1182: 1082,
  1185: 1184,
  1231: NUMERIC,
};

function readerOf(id: number, modifier: number): Reader {
  if (ELEMENTS[id]) {
    const [type, read] = readerOf(ELEMENTS[id], modifier);
    const split = pg.types.getTypeParser(TEXT_ARRAY as never) as (text: string) => unknown[];
    const readAll = (text: string): unknown => {
      const values = split(text).map((item) =>
        item === null ? null : typeof item === "string" ? read(item) : undefined,
      );
      return values.includes(undefined) ? undefined : values;
    };
    return [spark.arrayOf(type), readAll];
  }
  if (id !== NUMERIC) return READERS[id] ?? AS_TEXT;
  const [precision, scale] = modifier < 0 ? [spark.MAX_PRECISION, 18] : [(modifier - 4) >> 16, (modifier - 4) & 0xffff];
  return precision > spark.MAX_PRECISION || scale > precision
    ? AS_TEXT
    : [spark.decimal(precision, scale), parseDecimal];
}

const TYPE_NAMES: Partial<Record<spark.DataType["kind"], string>> = {
  boolean: "BOOLEAN",
  tinyint: "SMALLINT",
  smallint: "SMALLINT",
  int: "INTEGER",
  bigint: "BIGINT",
  float: "REAL",
  double: "DOUBLE PRECISION",
  string: "TEXT",
  binary: "BYTEA",
  date: "DATE",
  timestamp: "TIMESTAMP WITH TIME ZONE",
  timestamp_ntz: "TIMESTAMP",
  geography: "geography",
};

function typeName(type: spark.DataType): string | undefined {
  if (type.kind === "decimal") return `NUMERIC(${type.precision},${type.scale})`;
  // Without a type modifier, which would refuse Z and M; each value carries its SRID.
  if (type.kind === "geometry") return "geometry";
  if (type.kind !== "array") return TYPE_NAMES[type.kind];
  const element = spark.isNested(type.element) || spark.isSpatial(type.element) ? undefined : typeName(type.element);
  return element && `${element}[]`;
}

function parameter(value: unknown, type: spark.DataType): unknown {
  if (value === null) return null;
  if (type.kind === "array") return (value as unknown[]).map((item) => parameter(item, type.element));
  // A Buffer travels in binary form, which both a bytea and a geometry column accept.
  if (spark.isSpatial(type))
    return Buffer.from(writeWkb(value as Geometry, { extended: true, srid: (value as Geometry).getSRID() }));
  if (type.kind === "binary") return Buffer.from(value as Uint8Array);
  return type.kind === "date"
    ? dateText(value as Date)
    : spark.isTimestamp(type)
      ? timestampText(value as Date)
      : String(value);
}

function connectionOf(client: pg.Client): Connection {
  const asText = { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig;
  return {
    async columns(query) {
      const { fields } = await client.query(query);
      return fields.map(({ name, dataTypeID, dataTypeModifier }): ResultColumn => {
        const [type, read] = readerOf(dataTypeID, dataTypeModifier);
        return { name, type, read };
      });
    },
    async *rows(query) {
      const cursor = client.query(new Cursor(query, [], { rowMode: "array", types: asText }));
      for (let rows = await cursor.read(FETCH_ROWS); rows.length > 0; rows = await cursor.read(FETCH_ROWS)) yield* rows;
    },
    execute: async (statement, parameters) => void (await client.query(statement, parameters as unknown[])),
    async tableColumns(table) {
      const { rows } = await client.query("SELECT to_regclass($1) IS NOT NULL AS found", [table]);
      return rows[0].found
        ? (await client.query(`SELECT * FROM ${table} LIMIT 0`)).fields.map(({ name }) => name)
        : undefined;
    },
    close: () => void client.end().catch(() => {}),
  };
}

export const postgres: Driver = {
  transactionalSchema: true,
  async connect(address) {
    const { host, port, database, user, password, settings } = address;
    const client = new pg.Client({
      host,
      port,
      database,
      user,
      password,
      ssl: tlsOf(address) ?? false,
      connectionTimeoutMillis: settings.integer("connectTimeout", 30) * 1000,
    });
    // A lost connection also fails the running query, which is where it is reported.
    client.on("error", () => {});
    try {
      await client.connect();
      await client.query(
        "SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET bytea_output = 'hex'; SET extra_float_digits = 3",
      );
      const schema = settings.text("currentSchema");
      if (schema) await client.query("SELECT set_config('search_path', $1, false)", [schema]);
    } catch (error) {
      await client.end().catch(() => {});
      throw error;
    }
    return connectionOf(client);
  },
  quote: quoteName,
  marker: (index) => `$${index + 1}`,
  typeName,
  parameter,
};
