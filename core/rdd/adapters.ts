import type { DataFrame } from "../frame/dataframe.js";
import { findGeometry, geometryColumns } from "../frame/plans/column-lookup.js";
import { Planner, renamed } from "../frame/plans/planner.js";
import type { SparkSession } from "../frame/spark-session.js";
import { stateOf } from "../frame/state.js";
import { markFileSplit } from "../sources/write/split.js";
import { type Attribute, keep, projectOf, type Relation } from "../sql/plan.js";
import { joinOf, type PairRDD, type Pairs } from "./joins.js";
import {
  asIs,
  asText,
  byNames,
  bySchema,
  type FieldNames,
  isNames,
  layoutsAmong,
  type Output,
  project,
  type Schema,
} from "./layouts.js";
import { assignPartitions } from "./partitioner.js";
import { attributesOf, type Records, shapeOf } from "./records.js";
import { contentsOf, rddOf, type SpatialRDD } from "./spatial-rdd.js";

type AnyRdd = SpatialRDD | PairRDD<unknown>;
type Layout = FieldNames | Schema | SparkSession;

const SIDES = " The left side of a pair is the query: the second RDD given to JoinQuery.";

function shapeColumn(plan: Relation, geometry: string | number | undefined): Attribute {
  if (typeof geometry === "string") return findGeometry("toSpatialRdd", plan, geometry);
  const columns = geometryColumns("toSpatialRdd", plan);
  const column = geometry === undefined ? columns[0] : plan.output[geometry];
  if (column && columns.includes(column)) return column;
  throw new Error(
    `toSpatialRdd found no geometry in column ${geometry}. Counting from 0, column ${plan.output.indexOf(columns[0]!)} holds one.`,
  );
}

export function toRdd(df: DataFrame, geometry?: string | number, fieldNames?: FieldNames): SpatialRDD {
  const { session, plan: deferred } = stateOf(df);
  return rddOf({
    planner: new Planner(session),
    async records() {
      const [plan, names] = await Promise.all([deferred(), fieldNames]);
      const records = { plan, shapeIndex: plan.output.indexOf(shapeColumn(plan, geometry)) };
      if (!names?.length) return records;
      const attributes = byNames(attributesOf(records), names).map(({ column, name }) => renamed(column, name));
      return { plan: projectOf(plan, [keep(shapeOf(records)), ...attributes]), shapeIndex: 0 };
    },
  });
}

function toFrame(
  rdd: AnyRdd,
  args: readonly unknown[],
  single: (records: Records, layouts: unknown[]) => Output[],
  paired: (pairs: Pairs, layouts: unknown[]) => Output[],
): DataFrame {
  const layouts = layoutsAmong(args);
  const join = joinOf(rdd);
  if (join && !join.counts) {
    return join.planner.frame(async () => {
      const pairs = await join.pairs(false);
      return project(join.planner, pairs.plan, paired(pairs, await layouts));
    });
  }
  const { planner, records } = join?.counts
    ? { planner: join.planner, records: join.counts }
    : contentsOf(rdd as SpatialRDD).source;
  return planner.frame(async () => {
    const rows = await records();
    return project(planner, rows.plan, single(rows, await layouts));
  });
}

const shapeFirst = (records: Records): Attribute[] => [shapeOf(records), ...attributesOf(records)];

function namedSide(records: Records, shapeName: string, names: unknown): Output[] {
  if (names !== undefined && !isNames(names))
    throw new TypeError(
      "Adapter.toDf takes lists of names, or one schema. StructuredAdapter.toDf takes a schema for each side.",
    );
  const attributes = attributesOf(records);
  return [
    asIs(shapeOf(records), shapeName),
    ...asText(names ? byNames(attributes, names) : attributes.map((column) => asIs(column))),
  ];
}

/** Converts between frames and RDDs. Attributes come back as text unless a schema gives their types. */
export const Adapter = {
  /**
   * Views a frame as an RDD. `geometry` is a column's name or its position from 0. `fieldNames` picks or renames the
   * other columns.
   *
   * @example
   * const rdd = Adapter.toSpatialRdd(sedona.sql("SELECT 'a' AS name, ST_Point(1, 2) AS place"), "place");
   */
  toSpatialRdd(df: DataFrame, geometry?: string | number, fieldNames?: FieldNames): SpatialRDD {
    return toRdd(df, geometry, fieldNames);
  },

  /**
   * Gives `geometry` and the attributes, or for pairs `leftgeometry` and `rightgeometry`, each followed by the
   * attributes that are named. After the RDD come its field names, a list for each side of a pair, or one schema.
   *
   * @example
   * const rdd = Adapter.toSpatialRdd(sedona.sql("SELECT 7 AS age, ST_Point(1, 2) AS place"), "place");
   * await Adapter.toDf(rdd, sedona).show();
   * await Adapter.toDf(rdd, "county geometry, age int", sedona).show();
   */
  toDf(rdd: AnyRdd, ...layout: Layout[]): DataFrame {
    return toFrame(
      rdd,
      layout,
      (records, [first]) =>
        first === undefined || isNames(first)
          ? namedSide(records, "geometry", first)
          : bySchema(shapeFirst(records), first),
      ({ left, right }, [first = [], second]) =>
        isNames(first) || second !== undefined
          ? [...namedSide(left, "leftgeometry", first), ...namedSide(right, "rightgeometry", second ?? [])]
          : bySchema([...shapeFirst(left), ...shapeFirst(right)], first, SIDES),
    );
  },
};

function structuredSide({ plan }: Records, schema: unknown, advice?: string): Output[] {
  return schema === undefined ? plan.output.map((column) => asIs(column)) : bySchema(plan.output, schema, advice);
}

/** Converts between frames and RDDs, and keeps every column's name, place and type. */
export const StructuredAdapter = {
  /**
   * Views a frame as an RDD. The default geometry is the first geometry column.
   *
   * @example
   * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT 'a' AS name, ST_Point(1, 2) AS place"));
   */
  toSpatialRdd(df: DataFrame, geometry?: string): SpatialRDD {
    return toRdd(df, geometry);
  },

  /**
   * Gives the RDD's rows as a frame. For pairs, the query's columns come first, and a schema for each side may follow
   * the RDD.
   *
   * @example
   * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT 7 AS age, ST_Point(1, 2) AS place"));
   * await StructuredAdapter.toDf(rdd, sedona).show();
   */
  toDf(rdd: AnyRdd, ...schemas: (Schema | SparkSession)[]): DataFrame {
    return toFrame(
      rdd,
      schemas,
      (records, [schema]) => structuredSide(records, schema),
      ({ left, right }, [first, second]) => [
        ...structuredSide(left, first, SIDES),
        ...structuredSide(right, second, SIDES),
      ],
    );
  },

  /**
   * Gives the pairs of a join as a frame: the query's columns, and then the object's.
   *
   * @example
   * const df = sedona.sql("SELECT id, ST_Point(id, 0) AS geometry FROM range(3)");
   * const rdd = StructuredAdapter.toSpatialRdd(df);
   * const pairs = JoinQuery.SpatialJoinQueryFlat(rdd, rdd, true, true);
   * await StructuredAdapter.pairRddToDf(pairs, df.schema(), df.schema(), sedona).show();
   */
  pairRddToDf(pairs: PairRDD<unknown>, leftSchema: Schema, rightSchema: Schema, _sedona?: SparkSession): DataFrame {
    return StructuredAdapter.toDf(pairs, leftSchema, rightSchema);
  },

  /**
   * Gives a partitioned RDD as a frame that saves as one file for each partition.
   *
   * @example
   * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, id % 7) AS geometry FROM range(100)"));
   * rdd.spatialPartitioningWithoutDuplicates(GridType.KDBTREE, 4);
   * await StructuredAdapter.toSpatialPartitionedDf(rdd, sedona).write.format("geoparquet").mode("overwrite").save("cells");
   */
  toSpatialPartitionedDf(rdd: SpatialRDD, _sedona?: SparkSession): DataFrame {
    const { source, partitioning } = contentsOf(rdd);
    if (!partitioning)
      throw new Error("This SpatialRDD is not partitioned. Call spatialPartitioningWithoutDuplicates first.");
    return source.planner.frame(async (options) => {
      const records = await source.records();
      const plan = await assignPartitions(source.planner, records, partitioning, options);
      markFileSplit(plan.output.at(-1)!);
      return projectOf(plan, records.plan.output.map(keep));
    });
  },
};
