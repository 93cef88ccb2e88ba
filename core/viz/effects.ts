// SedonaViz's three RDD operators.
import type { SparkSession } from "../frame/context.js";
import type { Session } from "../frame/session/session.js";
import { argb, RAMP_ALPHA, TRANSPARENT } from "../functions/viz/colorize.js";
import { joinOf, type PairRDD } from "../rdd/joins.js";
import { type Records, shapeOf } from "../rdd/records.js";
import { contentsOf, type SpatialRDD } from "../rdd/spatial-rdd.js";
import { type Attribute, columnOf, named, projectOf, type Relation } from "../sql/plan.js";
import { type Boundary, VisualizationOperator } from "./operator.js";
import { blur, countShapes, fillShapes } from "./rasterize.js";

/** From green to red. A scaled weight takes the first step that it is below. */
const HEAT_STEPS = [
  [30, 153, 255],
  [50, 204, 255],
  [70, 255, 255],
  [100, 255, 204],
  [130, 255, 153],
  [160, 255, 102],
  [190, 255, 51],
  [256, 255, 0],
] as const;

function shapesOf(records: Records, weight?: Attribute): Relation {
  const weights = weight ? [named("weight", columnOf(weight))] : [];
  return projectOf(records.plan, [named("shape", columnOf(shapeOf(records))), ...weights]);
}

function sourceOf(rdd: SpatialRDD): [Session, () => Promise<Relation>] {
  const { planner, records } = contentsOf(rdd).source;
  return [planner.session, async () => shapesOf(await records())];
}

/**
 * Draws points, lines and the outlines of polygons, in one colour.
 *
 * @example
 * const plot = new ScatterPlot(1000, 600, [-126, 24, -64, 50], false);
 */
export class ScatterPlot extends VisualizationOperator {
  /**
   * Draws `rdd`, and sets `rasterImage`. What lies outside the boundary is left out.
   *
   * @example
   * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, id) AS geometry FROM range(10)"));
   * await new ScatterPlot(64, 64, [0, 0, 10, 10]).Visualize(sedona, points);
   */
  Visualize(_sedona: SparkSession, rdd: SpatialRDD): Promise<boolean> {
    return this.draw(...sourceOf(rdd), async (rows) => {
      const bins = await countShapes(rows, this.canvas);
      bins.measures[0]!.fill(1);
      return bins;
    });
  }
}

/**
 * Colours each pixel by how many geometries are on and around it.
 *
 * @example
 * const heat = new HeatMap(1000, 600, [-126, 24, -64, 50], false, 2);
 */
export class HeatMap extends VisualizationOperator {
  readonly #radius: number;

  constructor(
    resolutionX: number,
    resolutionY: number,
    boundary: Boundary,
    reverseSpatialCoordinate = false,
    blurRadius = 2,
    partitionX = -1,
    partitionY = -1,
    ..._parallel: boolean[]
  ) {
    super(resolutionX, resolutionY, boundary, reverseSpatialCoordinate, partitionX, partitionY);
    if (!(Number.isInteger(blurRadius) && blurRadius >= 0))
      throw new RangeError(`The blur radius is a whole number of pixels, not ${blurRadius}.`);
    this.#radius = blurRadius;
  }

  /**
   * Draws `rdd`, and sets `rasterImage`. What lies outside the boundary is left out.
   *
   * @example
   * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, id) AS geometry FROM range(10)"));
   * await new HeatMap(64, 64, [0, 0, 10, 10], false, 2).Visualize(sedona, points);
   */
  Visualize(_sedona: SparkSession, rdd: SpatialRDD): Promise<boolean> {
    return this.draw(...sourceOf(rdd), async (rows) =>
      blur(await countShapes(rows, this.canvas), this.canvas, this.#radius),
    );
  }

  /** @internal */
  protected override colorOf(level: number): number {
    const [, red, green] = HEAT_STEPS.find(([below]) => level < below)!;
    return level < 1 ? TRANSPARENT : argb(RAMP_ALPHA, red, green, 0);
  }
}

/**
 * Fills polygons by the counts of a spatial join.
 *
 * @example
 * const choropleth = new ChoroplethMap(1000, 600, [-126, 24, -64, 50], false);
 */
export class ChoroplethMap extends VisualizationOperator {
  /**
   * Draws the result of `JoinQuery.SpatialJoinQueryCountByKey`, and sets `rasterImage`.
   *
   * @example
   * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, id) AS geometry FROM range(10)"));
   * const areas = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_MakeEnvelope(0, 0, 5, 5) AS geometry"));
   * await new ChoroplethMap(64, 64, [0, 0, 10, 10]).Visualize(sedona, JoinQuery.SpatialJoinQueryCountByKey(points, areas));
   */
  Visualize(_sedona: SparkSession, counts: PairRDD<number>): Promise<boolean> {
    const join = joinOf(counts);
    if (!join?.counts) throw new TypeError("A ChoroplethMap draws the result of JoinQuery.SpatialJoinQueryCountByKey.");
    const plan = (): Promise<Relation> =>
      join.counts!().then((records) => shapesOf(records, records.plan.output.at(-1)));
    return this.draw(join.planner.session, plan, (rows) => fillShapes(rows, this.canvas));
  }
}
