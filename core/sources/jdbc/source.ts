// `format("jdbc")`: Spark's options and URLs, on Node's own database clients.
import type { ScanHints, Table } from "../../sql/plan.js";
import { isIntegral, sameType, structOf, typeName } from "../../sql/types.js";
import { excerpt, messageOf, SourceError } from "../errors.js";
import { comparisons } from "../filters.js";
import { recentScans } from "../recent-scans.js";
import { type RowStream, uploadRows } from "../rows.js";
import type { Context, Rows, WriteRequest } from "../source.js";
import { type Address, addressOf, relationOf } from "./address.js";
import type { Connection, Driver, ResultColumn } from "./driver.js";
import { writeToServer } from "./server-write.js";
import { readSqliteTable, writeSqliteTable } from "./sqlite.js";

const sqlitePath = ({ options }: Context): string | undefined =>
  /^jdbc:sqlite:([^?]+)/i.exec(options.text("url") ?? "")?.[1];

/** Lends a connection. Errors name the server, and never hold the password. */
async function withServer<T>(
  address: Address,
  { run, options }: Context,
  use: (connection: Connection, driver: Driver) => Promise<T>,
): Promise<T> {
  const driver =
    address.kind === "postgresql" ? (await import("./postgres.js")).postgres : (await import("./mysql.js")).mySql;
  let connection: Connection | undefined;
  const close = (): void => connection?.close();
  run.signal.addEventListener("abort", close);
  try {
    connection = await driver.connect(address);
    run.signal.throwIfAborted();
    const init = options.text("sessionInitStatement");
    if (init) await connection.execute(init);
    return await use(connection, driver);
  } catch (error) {
    run.signal.throwIfAborted();
    const message = address.password ? messageOf(error).replaceAll(address.password, "***") : messageOf(error);
    throw new SourceError(`${address.shown}: ${message}`);
  } finally {
    run.signal.removeEventListener("abort", close);
    close();
  }
}

/** Comparisons of whole numbers mean the same in every database, so those go to the server, with the limit. */
async function narrowing(
  columns: readonly ResultColumn[],
  hints: ScanHints,
  driver: Driver,
  context: Context,
): Promise<string> {
  const conditions = ["1 = 1"];
  for (const [i, { name, type }] of columns.entries()) {
    if (!isIntegral(type) || !hints.columns[i] || !context.options.flag("pushDownPredicate", true)) continue;
    for (const { operator, values } of await comparisons(hints.filters, hints.columns[i], context)) {
      conditions.push(
        `${driver.quote(name)} ${operator === "=" ? "IN" : operator} (${values.map((value) => BigInt(value as number))})`,
      );
    }
  }
  return `WHERE ${conditions.join(" AND ")}${hints.limit === undefined ? "" : ` LIMIT ${hints.limit}`}`;
}

async function* rowsOf(connection: Connection, query: string, columns: readonly ResultColumn[]): RowStream {
  for await (const row of connection.rows(query)) {
    yield columns.map(({ name, type, read }, i) => {
      const value = row[i] === null ? null : read(row[i] as never);
      if (value !== undefined) return value;
      throw new SourceError(
        `the column ${name} holds ${excerpt(String(row[i]))}, which is not a ${typeName(type)}. Convert it in the option query.`,
      );
    });
  }
}

export async function readJdbc(context: Context): Promise<Table> {
  const [relation, file] = [relationOf(context.options), sqlitePath(context)];
  if (file) return readSqliteTable(file, relation, context);
  const address = addressOf(context.options.text("url") ?? "", context.options);
  const describe = (connection: Connection): Promise<ResultColumn[]> =>
    connection.columns(`SELECT * FROM ${relation} WHERE 1 = 0`);
  const fields = (await withServer(address, context, describe)).map(({ name, type }) => ({ name, type }));
  const keep = recentScans();
  return {
    description: `${address.shown} ${context.options.text("dbtable") ?? "(query)"}`,
    fields,
    scan(hints) {
      const now = { ...context, run: { ...context.run, signal: hints.signal } };
      return withServer(address, now, async (connection, driver) => {
        const columns = await describe(connection);
        if (!sameType(structOf(columns), structOf(fields)))
          throw new SourceError("the columns have changed since it was loaded. Load it again.");
        const query = `SELECT * FROM ${relation} ${await narrowing(columns, hints, driver, now)}`;
        return keep(await uploadRows(now, fields, rowsOf(connection, query, columns))).scan(hints);
      });
    },
  };
}

export async function writeJdbc(rows: Rows, { mode, partitionBy }: WriteRequest, context: Context): Promise<void> {
  const [table, file] = [context.options.text("dbtable"), sqlitePath(context)];
  if (!table) throw new SourceError("Set the option dbtable to the table to write.");
  if (partitionBy.length > 0) throw new SourceError("partitionBy does not apply to a database.");
  if (file) return writeSqliteTable(file, rows, table, mode, context);
  const address = addressOf(context.options.text("url") ?? "", context.options);
  await withServer(address, context, (connection, driver) =>
    writeToServer(rows, table, mode, connection, driver, context),
  );
}
