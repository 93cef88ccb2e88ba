// The cluster's files and tables.
import { type Relation, scanOf } from "../../sql/plan.js";
import { backticked } from "../../sql/spelling.js";
import type { RemoteRead, RemoteStorage, RemoteWrite, RunOptions } from "../engine.js";
import { sqlRelation } from "./connect/client.js";
import type { Runner } from "./runner.js";
import { schemaJson } from "./wire/types.js";

const SAVE_MODES: Record<RemoteWrite["mode"], number> = { append: 1, overwrite: 2, errorifexists: 3, ignore: 4 };
const SAVE_AS_TABLE = 1;
const NO_SUCH_TABLE =
  /^\[(TABLE_OR_VIEW_NOT_FOUND|SCHEMA_NOT_FOUND|UNSUPPORTED_DATASOURCE_FOR_DIRECT_QUERY|REQUIRES_SINGLE_PART_NAMESPACE)]|not a valid name/;

/** Makes a failure of the expected kind mean "there is none". */
function noneIf(pattern: RegExp): (error: Error) => undefined {
  return (error) => {
    if (!pattern.test(error.message)) throw error;
    return undefined;
  };
}

export class SparkStorage implements RemoteStorage {
  constructor(private readonly runner: Runner) {}

  async read(
    { format, paths, options: given, schema }: RemoteRead,
    options: RunOptions,
  ): Promise<Relation | undefined> {
    const { server } = this.runner;
    const source = { format, paths, options: given, schema: schema && schemaJson(schema) };
    const view = await server
      .createView({ read: { source } }, options)
      .catch(noneIf(/^\[DATA_SOURCE_NOT_FOUND]|^Failed to find data source/));
    if (!view) return undefined;
    const sql = `SELECT * FROM ${view}`;
    return scanOf(server.hold([view], sql, await server.fieldsOf(sql, options), `${format} on the cluster`));
  }

  write(plan: Relation, { mode, table, ...request }: RemoteWrite, options: RunOptions): Promise<void> {
    const target = table === undefined ? {} : { path: undefined, table: { name: table, method: SAVE_AS_TABLE } };
    return this.runner.withSql(plan, "named", options, (sql, settled) =>
      this.runner.server.command(
        { write: { ...request, ...target, input: sqlRelation(sql), mode: SAVE_MODES[mode] } },
        settled,
      ),
    );
  }

  async table(parts: readonly string[], options: RunOptions): Promise<Relation | undefined> {
    const sql = `SELECT * FROM ${parts.map(backticked).join(".")}`;
    const fields = await this.runner.server.fieldsOf(sql, options).catch(noneIf(NO_SUCH_TABLE));
    return fields && scanOf({ description: parts.join("."), fields, scan: () => sql });
  }

  async listTables(options: RunOptions): Promise<string[]> {
    const names = await this.runner.server.texts("SHOW TABLES", 1, options);
    return names.filter((name) => !/^redrock_\d+$/.test(name));
  }

  async dropTable(parts: readonly string[], options: RunOptions): Promise<boolean> {
    const dropping = this.runner.server.command(
      { sql: { query: `DROP TABLE ${parts.map(backticked).join(".")}` } },
      options,
    );
    return (await dropping.then(() => true, noneIf(NO_SUCH_TABLE))) ?? false;
  }
}
