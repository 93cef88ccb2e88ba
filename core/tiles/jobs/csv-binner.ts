import { type SparkSession, sessionOf } from "../../frame/context.js";
import type { Session } from "../../frame/session/session.js";
import type { TilingReport } from "./report.js";
import type { PropertySource } from "./settings.js";

/**
 * Runs Aperture's standard tiling jobs, which .bd files describe. The sources after `sedona` are the base
 * properties, as `-d` gives them: later ones win, and a job's own properties win over all.
 *
 * @example
 * sedona.sql("SELECT id % 7 AS x, id % 5 AS y FROM range(100)").createOrReplaceTempView("points");
 * const binner = new CSVBinner(sedona, { "oculus.binning.source.view": "points", "oculus.binning.name": "tilesets/grid" });
 */
export class CSVBinner {
  readonly #session: Session;
  readonly #base: readonly PropertySource[];

  constructor(sedona: SparkSession, ...base: PropertySource[]) {
    this.#session = sessionOf(sedona);
    this.#base = base;
  }

  /**
   * Runs one job, from a .bd file or an object of the same properties.
   *
   * @example
   * sedona.sql("SELECT id % 7 AS x, id % 5 AS y FROM range(100)").createOrReplaceTempView("points");
   * const { pyramid, unparsable } = await new CSVBinner(sedona).run({
   *   "oculus.binning.source.view": "points",
   *   "oculus.binning.name": "tilesets/grid",
   *   "oculus.binning.index.field.0": "x",
   *   "oculus.binning.index.field.1": "y",
   *   "oculus.binning.levels.0": "0-2",
   * });
   */
  async run(job: PropertySource): Promise<TilingReport> {
    return (await this.runAll([job]))[0]!;
  }

  /**
   * Checks all the jobs, and then runs them in turn. `onReport` hears of each as it ends.
   *
   * @example
   * sedona.sql("SELECT id % 7 AS x, id % 5 AS y FROM range(100)").createOrReplaceTempView("points");
   * const base = { "oculus.binning.source.view": "points", "oculus.binning.name": "tilesets/axis", "oculus.binning.levels.0": 0 };
   * await new CSVBinner(sedona, base).runAll([{ "oculus.binning.xField": "x" }, { "oculus.binning.xField": "y" }]);
   */
  runAll(jobs: readonly PropertySource[], onReport?: (report: TilingReport) => void): Promise<TilingReport[]> {
    return this.#session.change("Tiling", async (options) => {
      const { runJobs } = await import("./run-all.js");
      return runJobs(
        this.#session,
        jobs.map((job) => [...this.#base, job]),
        options,
        onReport,
      );
    });
  }
}
