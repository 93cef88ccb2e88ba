import { typeSql } from "../../engines/duckdb/physical.js";
import { quoteName } from "../../engines/duckdb/quote.js";
import type { Table } from "../../sql/plan.js";
import { type DataType, isDatetime, isFloating, isIntegral, isSpatial, sameType, structOf } from "../../sql/types.js";
import { messageOf, SourceError } from "../errors.js";
import { recentScans } from "../recent-scans.js";
import { keepRows } from "../rows.js";
import type { Context, Rows, SaveMode } from "../source.js";
import { readSqlite, withSqlite } from "../sqlite/database.js";
import { declaredTypes, sqliteRows } from "../sqlite/table.js";
import { listFiles } from "../storage/listing.js";
import { localStore } from "../storage/local.js";
import { flatten } from "../write/flatten.js";
import { planWrite } from "./write-plan.js";

const unquoted = (table: string): string => table.replace(/^main\./i, "").replace(/^["`[](.*)["`\]]$/s, "$1");

export async function readSqliteTable(path: string, relation: string, context: Context): Promise<Table> {
  const load = async (now: Context): Promise<Table> => {
    const [file] = await listFiles({ ...now, paths: [path] });
    return readSqlite(file!, "a SQLite database", async (database) => {
      // Only in a GeoPackage has a FLOAT four bytes.
      const declared = [...(await declaredTypes(database, unquoted(relation)))].map(
        ([name, type]) => [name, type.replace(/^FLOAT/i, "DOUBLE")] as const,
      );
      const rows = await sqliteRows(database, relation, new Map(declared), now);
      return (await keepRows(rows, now)).from!;
    });
  };
  const stampOf = async (): Promise<string> =>
    JSON.stringify(await Promise.all([path, `${path}-wal`].map(localStore.stat)));
  const keep = recentScans();
  let stamp = await stampOf();
  let rows = keep(await load(context));
  const { fields } = rows;
  return {
    description: `jdbc:sqlite:${path}`,
    fields,
    async scan(hints) {
      const now = await stampOf();
      if (now !== stamp)
        [rows, stamp] = [keep(await load({ ...context, run: { ...context.run, signal: hints.signal } })), now];
      if (sameType(structOf(rows.fields), structOf(fields))) return rows.scan(hints);
      throw new SourceError(`The columns of ${relation} in ${path} have changed since it was loaded. Load it again.`);
    },
  };
}

const isKept = (type: DataType): boolean =>
  isIntegral(type) ||
  isFloating(type) ||
  isDatetime(type) ||
  isSpatial(type) ||
  ["string", "binary", "boolean"].includes(type.kind);

export async function writeSqliteTable(
  path: string,
  given: Rows,
  name: string,
  mode: SaveMode,
  context: Context,
): Promise<void> {
  const rows = flatten(given, isKept);
  const values = rows.fields.map(({ type }, i) =>
    isSpatial(type) ? `ST_AsWKB(c${i}${type.srid === "varies" ? ".shape" : ""})` : `c${i}`,
  );
  await context.engine.loadExtension("sqlite_scanner");
  await withSqlite(path, "READ_WRITE", context, async (database) => {
    const table = `${database.alias}.${quoteName(unquoted(name))}`;
    const existing = [...(await declaredTypes(database, unquoted(name))).keys()];
    const plan = planWrite(rows, name, existing.length > 0 ? existing : undefined, mode, context.options);
    if (!plan) return;
    const columns = rows.fields.map(
      ({ name, type }) => `${quoteName(name)} ${isSpatial(type) ? "BLOB" : typeSql(type)}`,
    );
    const create = `CREATE TABLE ${table} (${columns})`;
    const before = {
      create: [create],
      replace: [`DROP TABLE ${table}`, create],
      truncate: [`DELETE FROM ${table}`],
      append: [],
    }[plan.action];
    const insert = `INSERT INTO ${table} (${plan.names.map(quoteName)}) SELECT ${values} FROM (${rows.sql})`;
    await context.engine.withConnection(context.run, async (connection) => {
      for (const statement of ["BEGIN", ...before, insert, "COMMIT"]) await connection.run(statement);
    });
  }).catch((error: unknown) => {
    throw /^[\w ]+ Error: /.test(messageOf(error))
      ? new SourceError(`Cannot save ${name} in ${path}: ${messageOf(error).split("\n")[0]}`)
      : error;
  });
}
