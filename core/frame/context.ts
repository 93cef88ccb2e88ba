// The entry points of Sedona's tutorials, old and new. Every context has all of Sedona's functions already.
import type { SessionBuilder } from "./session/builder.js";
import { SparkSession, sessionOf } from "./spark-session.js";

export { type SparkSession, sessionOf };

export const SedonaContext = {
  /**
   * Starts the description of a context.
   *
   * @example
   * const config = SedonaContext.builder().master("local[*]").appName("harbours").getOrCreate();
   */
  builder(): SessionBuilder<SparkSession> {
    return SparkSession.builder();
  },

  /**
   * The context for `config`. Without one, it is the running context, or else a new one on embedded DuckDB.
   *
   * @example
   * await SedonaContext.create().sql("SELECT ST_Point(1, 2) AS place").show();
   */
  create(config: SparkSession = SparkSession.builder().getOrCreate()): SparkSession {
    sessionOf(config);
    return config;
  },
};

export const SedonaSQLRegistrator = {
  /**
   * Accepted for programs written for Sedona 1.4 and earlier. The functions are always registered.
   *
   * @example
   * SedonaSQLRegistrator.registerAll(sedona);
   */
  registerAll(sedona: SparkSession): void {
    sessionOf(sedona);
  },
};

/**
 * Accepted for programs written for SedonaViz. Its functions are always registered.
 *
 * @example
 * SedonaVizRegistrator.registerAll(sedona);
 */
export const SedonaVizRegistrator: typeof SedonaSQLRegistrator = SedonaSQLRegistrator;

/**
 * The Python name of SedonaSQLRegistrator.
 *
 * @example
 * SedonaRegistrator.registerAll(sedona);
 */
export const SedonaRegistrator: typeof SedonaSQLRegistrator = SedonaSQLRegistrator;
