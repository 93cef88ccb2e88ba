// Writes to a database server, in one transaction or by one rename.
import { randomUUID } from "node:crypto";
import { SourceError } from "../errors.js";
import { streamRows } from "../rows.js";
import type { Context, Rows, SaveMode } from "../source.js";
import { flatten } from "../write/flatten.js";
import type { Connection, Driver } from "./driver.js";
import { type Plan, planWrite } from "./write-plan.js";

const MOST_PARAMETERS = 60_000;
/** Well below the smallest packet limit that servers come with. */
const BATCH_BYTES = 2 ** 21;

async function insert(
  rows: Rows,
  table: string,
  names: readonly string[],
  connection: Connection,
  driver: Driver,
  context: Context,
): Promise<void> {
  const width = rows.fields.length;
  const mostRows = Math.max(
    1,
    Math.min(context.options.integer("batchsize", 1000), Math.floor(MOST_PARAMETERS / width)),
  );
  let parameters: unknown[] = [];
  let bytes = 0;
  const flush = async (): Promise<void> => {
    const tuples = Array.from(
      { length: parameters.length / width },
      (_, row) => `(${names.map((_, i) => driver.marker(row * width + i))})`,
    );
    if (tuples.length > 0)
      await connection.execute(`INSERT INTO ${table} (${names.map(driver.quote)}) VALUES ${tuples}`, parameters);
    [parameters, bytes] = [[], 0];
  };
  for await (const some of streamRows(rows, context)) {
    for (const row of some) {
      for (const [i, { type }] of rows.fields.entries()) {
        const value = row[i] === null ? null : driver.parameter(row[i], type);
        parameters.push(value);
        bytes += (value as { length?: number } | null)?.length ?? 8;
      }
      if (parameters.length >= mostRows * width || bytes >= BATCH_BYTES) await flush();
    }
  }
  await flush();
}

function createSql(table: string, { fields }: Rows, driver: Driver, { options }: Context): string {
  // Commas within brackets, as in DECIMAL(9, 2), do not divide the list.
  const entries = options.text("createTableColumnTypes")?.match(/(?:[^,(]|\([^)]*\))+/g) ?? [];
  const chosen = new Map(
    entries
      .map((entry) => /^\s*(?:`([^`]+)`|(\S+))\s*(.*)$/s.exec(entry) ?? [])
      .map(([, quoted, plain, type]) => [(quoted ?? plain)?.toLowerCase(), type]),
  );
  const unknown = [...chosen.keys()].find((key) => !fields.some(({ name }) => name.toLowerCase() === key));
  if (unknown) throw new SourceError(`The option createTableColumnTypes names "${unknown}", which is not a column.`);
  const columns = fields.map(
    ({ name, type }) => `${driver.quote(name)} ${chosen.get(name.toLowerCase()) || driver.typeName(type)}`,
  );
  return `CREATE TABLE ${table} (${columns.join(", ")}) ${options.text("createTableOptions") ?? ""}`;
}

/** Where creating a table commits at once, a new one is filled under another name and then renamed. */
async function createAside(
  rows: Rows,
  table: string,
  plan: Plan,
  connection: Connection,
  driver: Driver,
  context: Context,
): Promise<void> {
  const database = /^(`[^`]+`|[^`.]+)\./.exec(table)?.[0] ?? "";
  const [fresh, old] = ["new", "old"].map(
    (role) => `${database}redrock_${role}_${randomUUID().replaceAll("-", "")}`,
  ) as [string, string];
  await connection.execute(createSql(fresh, rows, driver, context));
  try {
    await insert(rows, fresh, plan.names, connection, driver, context);
    await connection.execute(
      `RENAME TABLE ${plan.action === "replace" ? `${table} TO ${old}, ` : ""}${fresh} TO ${table}`,
    );
  } finally {
    await connection.execute(`DROP TABLE IF EXISTS ${fresh}, ${old}`).catch(() => {});
  }
}

export async function writeToServer(
  given: Rows,
  table: string,
  mode: SaveMode,
  connection: Connection,
  driver: Driver,
  context: Context,
): Promise<void> {
  const rows = flatten(given, (type) => driver.typeName(type) !== undefined);
  const plan = planWrite(rows, table, await connection.tableColumns(table), mode, context.options);
  if (!plan) return;
  const creates = plan.action === "create" || plan.action === "replace";
  if (creates && !driver.transactionalSchema) return createAside(rows, table, plan, connection, driver, context);
  await connection.execute("BEGIN");
  if (plan.action === "replace") await connection.execute(`DROP TABLE ${table}`);
  if (creates) await connection.execute(createSql(table, rows, driver, context));
  if (plan.action === "truncate") {
    const cascade = context.options.flag("cascadeTruncate") ? " CASCADE" : "";
    await connection.execute(
      driver.transactionalSchema ? `TRUNCATE TABLE ONLY ${table}${cascade}` : `DELETE FROM ${table}`,
    );
  }
  await insert(rows, table, plan.names, connection, driver, context);
  context.run.signal.throwIfAborted();
  await connection.execute("COMMIT");
}
