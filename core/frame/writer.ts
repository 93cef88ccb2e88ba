import { SourceError } from "../sources/errors.js";
import { mergeOptions, Options, type OptionValues } from "../sources/options.js";
import type { SaveMode, WriteRequest } from "../sources/source.js";
import { absolutePath, withAbsolutePaths } from "../sources/storage/paths.js";
import type { DataFrame } from "./dataframe.js";
import { saveToSource } from "./load.js";
import { type FrameState, stateOf } from "./state.js";
import { saveTable, warehouseOf } from "./warehouse.js";

const MODES: readonly SaveMode[] = ["errorifexists", "overwrite", "append", "ignore"];

/** What to do where data already is. `error` is the default, and the same as `errorifexists`. */
export type WriteMode = SaveMode | "error";

type SaveOptions = OptionValues & { format?: string; mode?: WriteMode };

/**
 * Saves a frame. A write is all or nothing: after an error, an interrupt or a crash, the old data is whole.
 *
 * @example
 * await sedona.sql("SELECT ST_Point(1, 2) AS geometry").write.format("geoparquet").mode("overwrite").save("points");
 */
export class DataFrameWriter {
  readonly #frame: FrameState;
  #request: WriteRequest = { format: "parquet", mode: "errorifexists", options: {}, partitionBy: [] };

  constructor(frame: DataFrame) {
    this.#frame = stateOf(frame);
  }

  /**
   * Chooses csv, text, json, geojson, shapefile, geopackage, parquet (the default), geoparquet or jdbc.
   *
   * @example
   * await sedona.sql("SELECT ST_Point(1, 2) AS geometry").write.format("geojson").mode("overwrite").save("features");
   */
  format(name: string): this {
    this.#request = { ...this.#request, format: name };
    return this;
  }

  /**
   * Says what to do where data already is.
   *
   * @example
   * await sedona.range(3).write.mode("append").parquet("log");
   */
  mode(mode: WriteMode): this {
    const known = MODES.find(
      (name) =>
        name ===
        String(mode)
          .toLowerCase()
          .replace(/^(error|default)$/, "errorifexists"),
    );
    if (!known)
      throw new SourceError(`Unknown save mode "${mode}". The modes are error, overwrite, append and ignore.`);
    this.#request = { ...this.#request, mode: known };
    return this;
  }

  /**
   * Sets one of the format's options. Names are not case-sensitive.
   *
   * @example
   * await sedona.range(3).write.option("header", true).mode("overwrite").csv("ids");
   */
  option(name: string, value: OptionValues[string]): this {
    return this.options({ [name]: value });
  }

  /**
   * Sets several options.
   *
   * @example
   * await sedona.range(3).write.options({ header: true, singleFile: true }).mode("overwrite").csv("ids.csv");
   */
  options(options: OptionValues): this {
    this.#request = { ...this.#request, options: mergeOptions(this.#request.options, options) };
    return this;
  }

  /**
   * Puts the rows in a `name=value` folder for each value of these columns.
   *
   * @example
   * await sedona.range(10).selectExpr("id", "id % 2 AS odd").write.partitionBy("odd").mode("overwrite").parquet("halves");
   */
  partitionBy(...columns: (string | readonly string[])[]): this {
    this.#request = { ...this.#request, partitionBy: columns.flat() };
    return this;
  }

  /**
   * Writes a folder of files, as Spark does. A path that ends in `.gpkg` or `.shp`, or the option `singleFile`, gives
   * one file. A database needs no path.
   *
   * @example
   * await sedona.sql("SELECT ST_Point(1, 2) AS geometry").write.format("geopackage").mode("overwrite").save("points.gpkg");
   */
  save(path?: string | URL, options?: SaveOptions): Promise<void> {
    const request = this.#complete(options);
    const target = path ?? new Options(request.options).text("path");
    const located = target === undefined ? request : { ...request, path: absolutePath(target) };
    const { session, plan } = this.#frame;
    return session.change("Saving", async (run) => saveToSource(session, await plan(), located, run));
  }

  /**
   * Keeps the frame in the warehouse folder, `spark.sql.warehouse.dir`, where later sessions find it by name.
   *
   * @example
   * await sedona.range(3).write.mode("overwrite").saveAsTable("ids");
   * await sedona.sql("SELECT * FROM ids").show();
   */
  saveAsTable(name: string, options?: SaveOptions): Promise<void> {
    const request = { ...this.#complete(options), table: name };
    const { session, plan } = this.#frame;
    const warehouse = warehouseOf(session.settings);
    return session.change("Saving", async (run) => saveTable(session, await plan(), request, warehouse, run));
  }

  /**
   * Saves as CSV. `escapeFormulas` makes the text safe to open in a spreadsheet.
   *
   * @example
   * await sedona.range(3).write.csv("ids", { header: true, escapeFormulas: true, mode: "overwrite" });
   */
  csv(path: string | URL, options?: SaveOptions): Promise<void> {
    return this.format("csv").save(path, options);
  }

  /**
   * Saves as JSON, a record on each line.
   *
   * @example
   * await sedona.range(3).write.json("records", { mode: "overwrite" });
   */
  json(path: string | URL, options?: SaveOptions): Promise<void> {
    return this.format("json").save(path, options);
  }

  /**
   * Saves as Parquet, which keeps every type.
   *
   * @example
   * await sedona.range(3).write.parquet("numbers", { compression: "zstd", mode: "overwrite" });
   */
  parquet(path: string | URL, options?: SaveOptions): Promise<void> {
    return this.format("parquet").save(path, options);
  }

  /**
   * Saves a single string column, a value on each line.
   *
   * @example
   * await sedona.sql("SELECT ST_AsText(ST_Point(1, 2))").write.text("shapes", { mode: "overwrite" });
   */
  text(path: string | URL, options?: SaveOptions): Promise<void> {
    return this.format("text").save(path, options);
  }

  /**
   * Saves to a table of PostgreSQL, MySQL, MariaDB or SQLite.
   *
   * @example
   * await sedona.range(3).write.mode("overwrite").jdbc("jdbc:sqlite:local.db", "ids");
   */
  jdbc(url: string, table: string, options?: SaveOptions): Promise<void> {
    return this.format("jdbc").save(undefined, { ...options, url, dbtable: table });
  }

  #complete({ format, mode, ...options }: SaveOptions = {}): WriteRequest {
    if (format) this.format(format);
    if (mode) this.mode(mode);
    return { ...this.#request, options: withAbsolutePaths(mergeOptions(this.#request.options, options)) };
  }
}
