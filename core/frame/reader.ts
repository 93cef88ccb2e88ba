import { mergeOptions, type OptionValues } from "../sources/options.js";
import type { ReadRequest } from "../sources/source.js";
import { absolutePath, withAbsolutePaths } from "../sources/storage/paths.js";
import { splitName } from "../sql/parser/index.js";
import type { Field } from "../sql/types.js";
import { toFields } from "./columns/schema.js";
import { DataFrame } from "./dataframe.js";
import { loadSource } from "./load.js";
import type { Session } from "./session/session.js";

export type { OptionValues };

/** A file, folder, glob or URL, or a list of them. */
export type Paths = string | URL | readonly (string | URL)[];

/** Columns as DDL, such as `"id int, name string"`, or as another frame's `schema()` gave them. */
export type SchemaInput = string | { readonly fields: readonly Field[] };

export const absolutePaths = (paths: Paths): string[] => [paths].flat().map(absolutePath);

/**
 * Loads files, catalogues and databases as Sedona does. Nothing is read until an action needs it.
 *
 * @example
 * const places = sedona.read.format("csv").option("header", true).load("places.csv");
 */
export class DataFrameReader {
  readonly #session: Session;
  #request: ReadRequest = { format: "parquet", paths: [], options: {} };

  constructor(session: Session) {
    this.#session = session;
  }

  /**
   * Chooses csv, text, json, geojson, shapefile, geopackage, parquet (the default), geoparquet, geoparquet.metadata,
   * osmpbf, stac or jdbc.
   *
   * @example
   * sedona.read.format("shapefile").load("data/countries");
   */
  format(name: string): this {
    this.#request = { ...this.#request, format: name };
    return this;
  }

  /**
   * Sets one of the format's options. Names are not case-sensitive.
   *
   * @example
   * sedona.read.format("geojson").option("multiLine", true).load("parks.json");
   */
  option(name: string, value: OptionValues[string]): this {
    return this.options({ [name]: value });
  }

  /**
   * Sets several options.
   *
   * @example
   * sedona.read.options({ header: true, inferSchema: true }).csv("places.csv");
   */
  options(options: OptionValues): this {
    this.#request = { ...this.#request, options: mergeOptions(this.#request.options, options) };
    return this;
  }

  /**
   * Declares the columns, in place of inferring them.
   *
   * @example
   * sedona.read.schema("name string, lon double, lat double").csv("places.csv");
   */
  schema(schema: SchemaInput): this {
    this.#request = { ...this.#request, schema: toFields(schema) };
    return this;
  }

  /**
   * Gives the frame. Relative paths are fixed against the working folder now.
   *
   * @example
   * sedona.read.format("geoparquet").load(["2023", "2024/*.parquet"]);
   */
  load(paths: Paths = [], options: OptionValues & { format?: string; schema?: string } = {}): DataFrame {
    if (typeof options !== "object") throw new TypeError('Pass several paths as one array: load(["a", "b"]).');
    const { format = this.#request.format, schema, ...rest } = options;
    const request: ReadRequest = {
      format,
      paths: absolutePaths(paths),
      options: withAbsolutePaths(mergeOptions(this.#request.options, rest)),
      schema: schema === undefined ? this.#request.schema : toFields(schema),
    };
    const session = this.#session;
    return new DataFrame(
      session,
      session.defer((run) => loadSource(session, request, run)),
    );
  }

  /**
   * Loads CSV. Without options, every column is text and the first line is data.
   *
   * @example
   * sedona.read.csv("places.csv", { header: true, inferSchema: true });
   */
  csv(paths: Paths, options?: OptionValues): DataFrame {
    return this.format("csv").load(paths, options);
  }

  /**
   * Loads JSON with a record on each line, or with `multiLine` a whole document.
   *
   * @example
   * sedona.read.json("events.json", { schema: "id long, at timestamp" });
   */
  json(paths: Paths, options?: OptionValues): DataFrame {
    return this.format("json").load(paths, options);
  }

  /**
   * Loads Parquet. The geometry of another program's GeoParquet stays binary: `format("geoparquet")` decodes it.
   *
   * @example
   * sedona.read.parquet("trips");
   */
  parquet(paths: Paths, options?: OptionValues): DataFrame {
    return this.format("parquet").load(paths, options);
  }

  /**
   * Loads each line as a row of the column `value`.
   *
   * @example
   * sedona.read.text("shapes.wkt").selectExpr("ST_GeomFromWKT(value) AS geometry");
   */
  text(paths: Paths, options?: OptionValues): DataFrame {
    return this.format("text").load(paths, options);
  }

  /**
   * Loads a table of PostgreSQL, MySQL, MariaDB or SQLite.
   *
   * @example
   * sedona.read.jdbc("jdbc:postgresql://localhost/gis", "parcels", { user: "me", password: process.env.PGPASSWORD });
   */
  jdbc(url: string, table: string, options?: OptionValues): DataFrame {
    return this.format("jdbc").load([], { ...options, url, dbtable: table });
  }

  /**
   * The same as `sedona.table(name)`.
   *
   * @example
   * sedona.read.table("parcels");
   */
  table(name: string): DataFrame {
    return new DataFrame(this.#session, this.#session.plan({ kind: "table", parts: splitName(name) }));
  }
}
