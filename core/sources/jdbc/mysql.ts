// MySQL and MariaDB.
import mysql from "mysql2";
import type { Geometry } from "../../geometry/types.js";
import { writeWkb } from "../../geometry/wkb.js";
import { dateText, parseDate, parseTimestamp, timestampText } from "../../sql/time/datetime-text.js";
import * as spark from "../../sql/types.js";
import { parseDecimal } from "../../sql/values.js";
import { tlsOf } from "./address.js";
import type { Connection, Driver, ResultColumn } from "./driver.js";

const { Types } = mysql;
const BINARY_CHARSET = 63;
const UNSIGNED = 32;

type Reader = readonly [spark.DataType, (bytes: Buffer) => unknown];

const fromText = (type: spark.DataType, read: (text: string) => unknown): Reader => [
  type,
  (bytes) => read(bytes.toString()),
];
/** MySQL's date of all zeros stands for none. */
const unlessZero =
  (read: (text: string) => unknown) =>
  (text: string): unknown =>
    text.startsWith("0000-00-00") ? null : read(text);

function readerOf({ columnType, columnLength = 0, decimals, flags, characterSet }: mysql.FieldPacket): Reader {
  const unsigned = (Number(flags) & UNSIGNED) !== 0;
  switch (columnType) {
    case Types.TINY:
      return columnLength === 1 ? fromText(spark.BOOLEAN, (text) => text !== "0") : fromText(spark.INT, Number);
    case Types.BIT:
      return columnLength === 1 ? [spark.BOOLEAN, (bytes) => bytes[0] === 1] : [spark.BINARY, (bytes) => bytes];
    case Types.SHORT:
    case Types.INT24:
    case Types.YEAR:
      return fromText(spark.INT, Number);
    case Types.LONG:
      return unsigned ? fromText(spark.BIGINT, BigInt) : fromText(spark.INT, Number);
    case Types.LONGLONG:
      return unsigned ? fromText(spark.decimal(20, 0), parseDecimal) : fromText(spark.BIGINT, BigInt);
    case Types.FLOAT:
      return fromText(spark.FLOAT, Number);
    case Types.DOUBLE:
      return fromText(spark.DOUBLE, Number);
    case Types.NEWDECIMAL: {
      const precision = columnLength - Number(decimals > 0) - Number(!unsigned);
      return precision > spark.MAX_PRECISION
        ? fromText(spark.STRING, String)
        : fromText(spark.decimal(precision, decimals), parseDecimal);
    }
    case Types.DATE:
      return fromText(spark.DATE, unlessZero(parseDate));
    case Types.DATETIME:
    case Types.TIMESTAMP:
      return fromText(spark.TIMESTAMP, unlessZero(parseTimestamp));
    default: {
      const isText = characterSet !== BINARY_CHARSET || [Types.TIME, Types.JSON, Types.NULL].includes(columnType!);
      return isText ? fromText(spark.STRING, String) : [spark.BINARY, (bytes) => bytes];
    }
  }
}

const TYPE_NAMES: Partial<Record<spark.DataType["kind"], string>> = {
  boolean: "BIT(1)",
  tinyint: "TINYINT",
  smallint: "SMALLINT",
  int: "INTEGER",
  bigint: "BIGINT",
  float: "FLOAT",
  double: "DOUBLE",
  string: "LONGTEXT CHARACTER SET utf8mb4",
  binary: "LONGBLOB",
  date: "DATE",
  timestamp: "DATETIME(6)",
  timestamp_ntz: "DATETIME(6)",
  geometry: "GEOMETRY",
  geography: "GEOMETRY",
};

function parameter(value: unknown, type: spark.DataType): unknown {
  if (spark.isSpatial(type)) {
    // The server's own form of a geometry is its SRID and then WKB.
    const srid = Buffer.alloc(4);
    srid.writeUInt32LE((value as Geometry).getSRID());
    return Buffer.concat([srid, writeWkb(value as Geometry)]);
  }
  if (type.kind === "binary") return Buffer.from(value as Uint8Array);
  if (type.kind === "boolean" || spark.isFloating(type)) return value;
  return type.kind === "date"
    ? dateText(value as Date)
    : spark.isTimestamp(type)
      ? timestampText(value as Date)
      : String(value);
}

function connectionOf(connection: mysql.Connection): Connection {
  const promised = connection.promise();
  const columns = async (query: string): Promise<ResultColumn[]> =>
    (await promised.query(query))[1].map((field) => {
      const [type, read] = readerOf(field);
      return { name: field.name, type, read };
    });
  return {
    columns,
    rows(query) {
      const stream = connection.query({ sql: query, rowsAsArray: true, typeCast: (field) => field.buffer() }).stream();
      // A query with no callback hears nothing of a lost connection, and would wait for ever.
      connection.once("error", (error) => stream.destroy(error));
      return stream;
    },
    // Parameters go as those of a prepared statement, which no SQL mode can read as anything but values.
    execute: async (statement, parameters) =>
      void (await (parameters ? promised.execute(statement, parameters as never) : promised.query(statement))),
    tableColumns: (table) =>
      columns(`SELECT * FROM ${table} LIMIT 0`).then(
        (found) => found.map(({ name }) => name),
        (error) => (error.code === "ER_NO_SUCH_TABLE" ? undefined : Promise.reject(error)),
      ),
    close() {
      connection.destroy();
      connection.emit("error", new Error("The connection was closed."));
    },
  };
}

export const mySql: Driver = {
  transactionalSchema: false,
  async connect(address) {
    const { host, port, database, user, password, settings } = address;
    const connection = mysql.createConnection({
      host,
      port,
      database,
      user,
      password,
      ssl: tlsOf(address),
      charset: "utf8mb4",
      flags: ["-LOCAL_FILES"],
      connectTimeout: settings.integer("connectTimeout", 30_000),
    });
    connection.on("error", () => {});
    try {
      await connection
        .promise()
        .query("SET time_zone = '+00:00', sql_mode = concat_ws(',', nullif(@@sql_mode, ''), 'STRICT_ALL_TABLES')");
    } catch (error) {
      connection.destroy();
      throw error;
    }
    return connectionOf(connection);
  },
  quote: (name) => `\`${name.replaceAll("`", "``")}\``,
  marker: () => "?",
  typeName: (type) => (type.kind === "decimal" ? `DECIMAL(${type.precision},${type.scale})` : TYPE_NAMES[type.kind]),
  parameter,
};
