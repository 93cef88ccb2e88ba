import { splitName } from "../../sql/parser/index.js";
import type { Statement } from "../../sql/syntax.js";
import { typeName } from "../../sql/types.js";
import { listSavedTables } from "../warehouse.js";
import { runStatement } from "./commands.js";
import type { Session } from "./session.js";
import { findView, GLOBAL_DATABASE, storeView, viewKey } from "./views.js";

/** `sedona.catalog`: the views, saved tables and functions that a session knows. */
export class Catalog {
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
  }

  /**
   * The saved tables and temporary views.
   *
   * @example
   * sedona.range(3).createOrReplaceTempView("numbers");
   * await sedona.catalog.listTables(); // [{ name: "numbers", isTemporary: true }]
   */
  listTables(): Promise<{ name: string; isTemporary: boolean }[]> {
    const session = this.#session;
    return session.observe("Listing tables", async () => [
      ...(await listSavedTables(session)).map((name) => ({ name, isTemporary: false })),
      ...[...session.views.values()].map(({ name }) => ({ name, isTemporary: true })),
    ]);
  }

  /**
   * The columns of a view or table.
   *
   * @example
   * sedona.range(3).createOrReplaceTempView("numbers");
   * await sedona.catalog.listColumns("numbers"); // [{ name: "id", dataType: "bigint" }]
   */
  async listColumns(table: string): Promise<{ name: string; dataType: string }[]> {
    const { output } = await this.#session.plan({ kind: "table", parts: splitName(table) })();
    return output.map(({ name, type }) => ({ name, dataType: typeName(type) }));
  }

  /**
   * The built-in and registered functions.
   *
   * @example
   * (await sedona.catalog.listFunctions()).filter(({ name }) => name.startsWith("ST_Buffer"));
   */
  async listFunctions(): Promise<{ name: string; description: string }[]> {
    const { functions } = this.#session;
    return [...functions.names()].map((name) => ({ name, description: functions.get(name)!.help }));
  }

  /**
   * Whether a view or saved table has this name.
   *
   * @example
   * await sedona.catalog.tableExists("nowhere"); // false
   */
  tableExists(name: string): Promise<boolean> {
    const key = viewKey(splitName(name));
    return this.#session.observe(
      "Listing tables",
      async () => !!findView(this.#session, key) || (await listSavedTables(this.#session)).includes(key),
    );
  }

  /**
   * Removes a temporary view, and tells whether there was one.
   *
   * @example
   * await sedona.catalog.dropTempView("numbers");
   */
  dropTempView(name: string): Promise<boolean> {
    return this.#drop(viewKey([name]));
  }

  /**
   * Removes a view that all sessions share, and tells whether there was one.
   *
   * @example
   * await sedona.catalog.dropGlobalTempView("numbers");
   */
  dropGlobalTempView(name: string): Promise<boolean> {
    return this.#drop(viewKey([GLOBAL_DATABASE, name]));
  }

  /**
   * Keeps a view's rows from its next use on.
   *
   * @example
   * sedona.range(3).createOrReplaceTempView("numbers");
   * await sedona.catalog.cacheTable("numbers");
   */
  cacheTable(name: string): Promise<void> {
    return this.#run({ kind: "cache", parts: splitName(name), lazy: true });
  }

  /**
   * Lets go of a view's cached rows.
   *
   * @example
   * sedona.range(3).createOrReplaceTempView("numbers");
   * await sedona.catalog.uncacheTable("numbers");
   */
  uncacheTable(name: string): Promise<void> {
    return this.#run({ kind: "uncache", parts: splitName(name), ifExists: false });
  }

  /**
   * Lets go of every view's cached rows.
   *
   * @example
   * await sedona.catalog.clearCache();
   */
  clearCache(): Promise<void> {
    return this.#run({ kind: "uncache", ifExists: true });
  }

  async #run(statement: Statement): Promise<void> {
    await runStatement(this.#session, statement)();
  }

  #drop(key: string): Promise<boolean> {
    return this.#session.changeViews(() => {
      const existed = findView(this.#session, key) !== undefined;
      storeView(this.#session, key, undefined);
      return existed;
    });
  }
}
