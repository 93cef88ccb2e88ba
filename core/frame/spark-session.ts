import { publicMaster } from "../engines/spark/connect/address.js";
import { literalFor } from "../sql/literal.js";
import { parseStatement, type SqlArguments, splitName } from "../sql/parser/index.js";
import { createFrame, type FrameData, type FrameSchema } from "./create.js";
import { DataFrame } from "./dataframe.js";
import { type OpenOptions, openFrame } from "./open.js";
import { DataFrameReader, type Paths } from "./reader.js";
import { SessionBuilder } from "./session/builder.js";
import { Catalog } from "./session/catalog.js";
import { runStatement } from "./session/commands.js";
import { Session } from "./session/session.js";
import { RuntimeConfig, storeSetting } from "./session/settings.js";
import { SharedState } from "./session/shared-state.js";
import { UdfRegistration } from "./session/udf.js";

const sessions = new WeakMap<SparkSession, Session>();
/** The session that `getOrCreate` returns for each master, the most recently asked for last. */
const active = new Map<string, SparkSession>();

export function sessionOf(sedona: SparkSession): Session {
  const session = sessions.get(sedona);
  if (!session) throw new TypeError("Expected a Sedona context, such as SedonaContext.create() returns.");
  return session;
}

/**
 * A context: what `sedona` is in a cell. It makes frames, and holds views, functions and settings.
 *
 * @example
 * await SparkSession.builder().getOrCreate().sql("SELECT ST_Point(1, 2) AS place").show();
 */
export class SparkSession {
  /** The views, tables and functions that this session knows. */
  readonly catalog: Catalog;
  /** This session's settings. */
  readonly conf: RuntimeConfig;
  /** Registers JavaScript functions for use in SQL. */
  readonly udf: UdfRegistration;
  readonly #initialSettings: ReadonlyMap<string, string>;

  private constructor(shared: SharedState, settings: ReadonlyMap<string, string>) {
    const session = new Session(shared, new Map(settings));
    sessions.set(this, session);
    this.#initialSettings = settings;
    this.catalog = new Catalog(session);
    this.conf = new RuntimeConfig(session.settings);
    this.udf = new UdfRegistration(session);
  }

  /**
   * Starts the description of a context.
   *
   * @example
   * const spark = SparkSession.builder().master("local[*]").appName("harbours").getOrCreate();
   */
  static builder(): SessionBuilder<SparkSession> {
    return new SessionBuilder((settings) => {
      const master =
        settings.get("spark.master") ??
        [...active].findLast(([, known]) => !sessionOf(known).stopped)?.[0] ??
        "local[*]";
      // The memory limit is fixed when an engine starts, so another limit needs another engine.
      const limit = settings.get("redrock.memoryLimit");
      let sedona = active.get(master);
      if (
        !sedona ||
        sessionOf(sedona).stopped ||
        (limit !== undefined && limit !== sedona.conf.get("redrock.memoryLimit"))
      ) {
        // Only the engine sees the whole connection string, since it may hold a token.
        const withMaster = (address: string): Map<string, string> => new Map(settings).set("spark.master", address);
        sedona = new SparkSession(new SharedState(withMaster(master)), withMaster(publicMaster(master)));
      }
      for (const [key, value] of settings)
        if (key !== "spark.master") storeSetting(sessionOf(sedona).settings, key, value);
      active.delete(master);
      active.set(master, sedona);
      return sedona;
    });
  }

  /**
   * Runs Spark SQL. A query is lazy; a command such as CREATE VIEW takes effect here, awaited or not.
   * `args` fills `:name` markers from an object, or `?` markers from an array.
   *
   * @example
   * await sedona.sql("SELECT ST_Point(:x, :y) AS place", { x: 10.75, y: 59.91 }).show();
   */
  sql(text: string, args?: SqlArguments): DataFrame {
    const session = sessionOf(this);
    return new DataFrame(session, runStatement(session, parseStatement(text, args)));
  }

  /**
   * A view or saved table as a frame.
   *
   * @example
   * sedona.range(3).createOrReplaceTempView("numbers");
   * await sedona.table("numbers").count(); // 3
   */
  table(name: string): DataFrame {
    const session = sessionOf(this);
    return new DataFrame(session, session.plan({ kind: "table", parts: splitName(name) }));
  }

  /**
   * Reads files and databases exactly as Sedona does.
   *
   * @example
   * const countries = sedona.read.format("shapefile").load("data/countries");
   */
  get read(): DataFrameReader {
    return new DataFrameReader(sessionOf(this));
  }

  /**
   * Opens a file as people save it, finding its format, encoding, header and geometry.
   *
   * @example
   * const airports = sedona.open("data/airports.csv");
   */
  open(path: Paths, options?: OpenOptions): DataFrame {
    return openFrame(sessionOf(this), path, options);
  }

  /**
   * A frame of rows, GeoJSON or an Arrow table. Without `schema`, types are inferred.
   *
   * @example
   * await sedona.createDataFrame([{ name: "Oslo", place: fromWKT("POINT (10.75 59.91)") }]).show();
   */
  createDataFrame(data: FrameData, schema?: FrameSchema): DataFrame {
    return createFrame(sessionOf(this), data, schema);
  }

  /**
   * A frame with one bigint column, `id`, from `start` up to but without `end`. One argument is the end.
   *
   * @example
   * await sedona.range(0, 10, 5).collect(); // [{ id: 0n }, { id: 5n }]
   */
  range(start: number | bigint, end?: number | bigint, step: number | bigint = 1): DataFrame {
    const session = sessionOf(this);
    const args = (end === undefined ? [0, start, step] : [start, end, step]).map((bound) => literalFor(bound));
    return new DataFrame(session, session.plan({ kind: "tableFunction", name: "range", args }));
  }

  /**
   * A session with views, functions and settings of its own, on the same engine.
   *
   * @example
   * const scratch = sedona.newSession();
   * await scratch.stop();
   */
  newSession(): SparkSession {
    const session = sessionOf(this);
    if (session.stopped) throw new Error("This session was stopped. Call SedonaContext.create() for a new one.");
    return new SparkSession(session.shared, this.#initialSettings);
  }

  /**
   * Ends the session once its statements are done. The engine closes with its last session.
   *
   * @example
   * await sedona.newSession().stop();
   */
  stop(): Promise<void> {
    return sessionOf(this).stop();
  }
}
