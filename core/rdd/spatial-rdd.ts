import { call } from "../frame/columns/operands.js";
import { literals } from "../frame/plans/planner.js";
import type { Envelope, Geometry } from "../geometry/types.js";
import { GridType, IndexType, memberOf } from "./enums.js";
import { envelopeOf, MAX_PARTITIONS, measureExtent, type Partitioning, SpatialPartitioner } from "./partitioner.js";
import { type ElementSource, RDD } from "./rdd.js";
import { attributesOf, mapShapes, type RecordSource, readShapes } from "./records.js";
import { saveAsGeoJson, saveAsText } from "./saving.js";

interface Contents {
  readonly source: RecordSource;
  readonly partitioning?: Partitioning;
}

const contents = new WeakMap<object, Contents>();

export function contentsOf(rdd: SpatialRDD): Contents {
  const found = contents.get(rdd);
  if (found) return found;
  if (rdd instanceof SpatialRDD)
    throw new Error("This SpatialRDD holds nothing yet. Set its rawSpatialRDD, or use Adapter.toSpatialRdd.");
  throw new TypeError("Expected a SpatialRDD. Adapter.toSpatialRdd makes one from a DataFrame.");
}

export function rddOf(source: RecordSource): SpatialRDD {
  const rdd = new SpatialRDD();
  contents.set(rdd, { source });
  return rdd;
}

/**
 * A frame seen as geometries that carry attributes. It is lazy, and runs on the frame's own engine.
 *
 * @example
 * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT id, ST_Point(id, 0) AS geometry FROM range(5)"));
 * await rdd.analyze();
 * rdd.approximateTotalCount; // 5
 */
export class SpatialRDD extends RDD<Geometry> {
  /** The box around all geometries, once `analyze` has run. It is null where there are none. */
  boundaryEnvelope: Envelope | null = null;
  /** The exact number of rows once `analyze` has run, and -1 before. */
  approximateTotalCount = -1;

  /** The geometries as they stand now. Assign another RDD to take over its rows. */
  get rawSpatialRDD(): SpatialRDD {
    return rddOf(contentsOf(this).source);
  }

  set rawSpatialRDD(rdd: SpatialRDD) {
    this.#replace(contentsOf(rdd).source);
  }

  /** The names of the attributes. `Adapter.toDf` takes the promise as it is. */
  get fieldNames(): Promise<string[]> {
    const { planner, records } = contentsOf(this).source;
    return planner.session.observe("Reading the schema", async () =>
      attributesOf(await records()).map(({ name }) => name),
    );
  }

  /** @internal */
  protected snapshot(): ElementSource<Geometry> {
    const { planner, records } = contentsOf(this).source;
    return {
      planner,
      elements: () => records().then((rows) => ({ plan: rows.plan, read: (batch) => readShapes(batch, rows) })),
    };
  }

  /**
   * Sets `boundaryEnvelope` and `approximateTotalCount`. No other call needs it.
   *
   * @example
   * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(5)"));
   * await rdd.analyze();
   * rdd.boundaryEnvelope?.getMaxX(); // 4
   */
  analyze(): Promise<boolean> {
    const { source } = contentsOf(this);
    return source.planner.session.observe("Analysing", async (options) => {
      const { count, box } = await measureExtent(source.planner, await source.records(), options);
      if (contentsOf(this).source === source)
        [this.approximateTotalCount, this.boundaryEnvelope] = [count, box ? envelopeOf(box) : null];
      return true;
    });
  }

  /**
   * Divides the rows into cells of about equal counts, or into the cells of another RDD's partitioner. A geometry
   * goes to every cell that its box touches.
   *
   * @example
   * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, id % 7) AS geometry FROM range(100)"));
   * rdd.spatialPartitioning(GridType.KDBTREE, 4);
   */
  spatialPartitioning(grid: GridType | SpatialPartitioner, numPartitions?: number): void {
    this.#partition(grid, numPartitions, true);
  }

  /**
   * Like `spatialPartitioning`, but each row goes to one cell only: the one that holds the centre of its box.
   *
   * @example
   * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, id % 7) AS geometry FROM range(100)"));
   * rdd.spatialPartitioningWithoutDuplicates(GridType.KDBTREE, 4);
   * await StructuredAdapter.toSpatialPartitionedDf(rdd, sedona).write.format("geoparquet").mode("overwrite").save("cells");
   */
  spatialPartitioningWithoutDuplicates(grid: GridType | SpatialPartitioner, numPartitions?: number): void {
    this.#partition(grid, numPartitions, false);
  }

  /**
   * Gives the cells that this RDD is divided into.
   *
   * @example
   * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, id % 7) AS geometry FROM range(100)"));
   * rdd.spatialPartitioning(GridType.QUADTREE);
   * await rdd.getPartitioner().getGrids();
   */
  getPartitioner(): SpatialPartitioner {
    const { partitioning } = contentsOf(this);
    if (partitioning) return partitioning.partitioner;
    throw new Error("This SpatialRDD is not partitioned. Call spatialPartitioning first.");
  }

  /**
   * Checks its arguments and keeps nothing, since the engine builds an index for each join by itself.
   *
   * @example
   * StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(1, 2) AS geometry")).buildIndex(IndexType.RTREE, false);
   */
  buildIndex(indexType: IndexType, onPartitioned = false): void {
    memberOf("IndexType", IndexType, indexType);
    if (onPartitioned) this.getPartitioner();
  }

  /**
   * Reprojects the geometries, with longitude first. The best available datum shift is used, whatever `lenient` says.
   *
   * @example
   * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(2.35, 48.86) AS geometry"));
   * rdd.CRSTransform("EPSG:4326", "EPSG:3857");
   */
  CRSTransform(source: string, target: string, _lenient = false): void {
    if (typeof source !== "string" || typeof target !== "string")
      throw new TypeError('CRSTransform needs two coordinate systems, such as "EPSG:4326" and "EPSG:3857".');
    this.#replace(
      mapShapes(contentsOf(this).source, (shape) => call("ST_Transform", shape, ...literals(source, target))),
    );
  }

  /**
   * Swaps x and y in every geometry.
   *
   * @example
   * StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(48.86, 2.35) AS geometry")).flipCoordinates();
   */
  flipCoordinates(): void {
    this.#replace(mapShapes(contentsOf(this).source, (shape) => call("ST_FlipCoordinates", shape)));
  }

  /**
   * Writes a new folder of tab-separated lines: the geometry as WKT, and then its attributes.
   *
   * @example
   * await StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(1, 2) AS geometry, 'a' AS name")).saveAsWKT("as-wkt");
   */
  saveAsWKT(path: string): Promise<void> {
    return saveAsText(contentsOf(this).source, path, (shape) => call("ST_AsText", shape));
  }

  /**
   * Writes a new folder of tab-separated lines: the geometry as hexadecimal WKB, and then its attributes.
   *
   * @example
   * await StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(1, 2) AS geometry, 'a' AS name")).saveAsWKB("as-wkb");
   */
  saveAsWKB(path: string): Promise<void> {
    return saveAsText(contentsOf(this).source, path, (shape) => call("hex", call("ST_AsEWKB", shape)));
  }

  /**
   * Writes a new folder with one GeoJSON Feature on each line.
   *
   * @example
   * await StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(1, 2) AS geometry, 'a' AS name")).saveAsGeoJSON("as-geojson");
   */
  saveAsGeoJSON(path: string): Promise<void> {
    return saveAsGeoJson(contentsOf(this).source, path);
  }

  /** New coordinates outdate the cells and what `analyze` found. */
  #replace(source: RecordSource): void {
    contents.set(this, { source });
    [this.approximateTotalCount, this.boundaryEnvelope] = [-1, null];
  }

  #partition(grid: GridType | SpatialPartitioner, count: number | undefined, duplicates: boolean): void {
    if (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= MAX_PARTITIONS)) {
      throw new RangeError(
        `The number of partitions must be a whole number from 1 to ${MAX_PARTITIONS}, but got ${String(count)}.`,
      );
    }
    const { source } = contentsOf(this);
    const partitioner =
      grid instanceof SpatialPartitioner
        ? grid
        : new SpatialPartitioner(source, memberOf("GridType", GridType, grid), count);
    contents.set(this, { source, partitioning: { partitioner, duplicates } });
  }
}
