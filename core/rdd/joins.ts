import { call } from "../frame/columns/operands.js";
import {
  labelOf,
  literals,
  overElements,
  type Planner,
  reference,
  renamed,
  source,
  structOfPairs,
} from "../frame/plans/planner.js";
import { checkParameter, DISTANCE } from "../functions/statistics/parameters.js";
import type { Geometry } from "../geometry/types.js";
import type { Batch } from "../sql/batch.js";
import { type Attribute, projectOf, type Relation } from "../sql/plan.js";
import type { Expression } from "../sql/syntax.js";
import { functionFor, predicateOf, type SpatialPredicate } from "./enums.js";
import { type ElementSource, type Elements, RDD } from "./rdd.js";
import { type Records, readShapes, shapeOf } from "./records.js";
import { contentsOf, SpatialRDD } from "./spatial-rdd.js";

type Condition = (object: Expression, query: Expression) => Expression;
export type Predicate = SpatialPredicate | boolean;

/** The rows of a join: the columns of `left`, which is the query, and then those of `right`, the object. */
export interface Pairs {
  readonly plan: Relation;
  readonly left: Records;
  readonly right: Records;
}

export interface Join {
  readonly planner: Planner;
  /** With `numbered`, each query row gets a last column that tells it from its equals. */
  pairs(numbered: boolean): Promise<Pairs>;
  /** For a join that counts: a row for each query row with a match, followed by the count. */
  counts?(): Promise<Records>;
}

const joins = new WeakMap<object, Join>();

export const joinOf = (value: object): Join | undefined => joins.get(value);

/** The result of a join. Each element is a query geometry and what it matched. */
export class PairRDD<Value> extends RDD<[Geometry, Value]> {
  readonly #source: ElementSource<[Geometry, Value]>;

  constructor(join: Join, elements: () => Promise<Elements<[Geometry, Value]>>) {
    super();
    this.#source = { planner: join.planner, elements };
    joins.set(this, join);
  }

  /** @internal */
  protected snapshot(): ElementSource<[Geometry, Value]> {
    return this.#source;
  }
}

/**
 * The geometries of an RDD, each with a distance around it, as the query side of a distance join.
 *
 * @example
 * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(3)"));
 * await JoinQuery.DistanceJoinQueryFlat(points, new CircleRDD(points, 1), false, true).count(); // 7
 */
export class CircleRDD extends SpatialRDD {
  constructor(
    centres: SpatialRDD,
    /** In the units of the coordinates. */
    readonly radius: number,
  ) {
    super();
    checkParameter("CircleRDD", "radius", DISTANCE, radius);
    this.rawSpatialRDD = centres;
  }
}

/** The same rows under new identities, so that an RDD can be joined to itself. */
function copyOf({ plan, shapeIndex }: Records): Records {
  return {
    shapeIndex,
    plan: projectOf(
      plan,
      plan.output.map((column) => renamed(column, column.name)),
    ),
  };
}

/** Elsewhere a CircleRDD would be taken for its centres. */
export function refuseCircles(objects: SpatialRDD): SpatialRDD {
  if (!(objects instanceof CircleRDD)) return objects;
  throw new TypeError(
    "A CircleRDD can only be the query side of a join, which is the second argument. Elsewhere, use ST_Buffer.",
  );
}

function joinOn(objects: SpatialRDD, queries: SpatialRDD, condition: Condition): Join {
  refuseCircles(objects);
  const [objectSource, querySource] = [contentsOf(objects).source, contentsOf(queries).source];
  const { planner } = objectSource;
  if (planner.session.engine !== querySource.planner.session.engine)
    throw new Error("Both sides of a join must come from the same Sedona context.");
  return {
    planner,
    async pairs(numbered) {
      let left = copyOf(await querySource.records());
      const right = copyOf(await objectSource.records());
      if (numbered) left = { ...left, plan: (await planner.append(left.plan, call("monotonically_increasing_id")))[0] };
      const on = condition(reference(shapeOf(right)), reference(shapeOf(left)));
      const columns = [...left.plan.output, ...right.plan.output];
      const plan = await planner.keeping(columns, {
        kind: "join",
        type: "inner",
        left: source(left.plan),
        right: source(right.plan),
        on,
      });
      return { plan, left, right };
    },
  };
}

export function spatialJoin(objects: SpatialRDD, queries: SpatialRDD, predicate: Predicate): Join {
  if (queries instanceof CircleRDD) return distanceJoin(objects, queries, predicate);
  const name = functionFor(predicateOf(predicate));
  return joinOn(objects, queries, (object, query) => call(name, object, query));
}

export function distanceJoin(objects: SpatialRDD, circles: CircleRDD, predicate: Predicate): Join {
  if (!(circles instanceof CircleRDD))
    throw new TypeError("A distance join needs a CircleRDD as its second argument: new CircleRDD(rdd, distance).");
  const relation = predicateOf(predicate);
  if (relation !== "INTERSECTS" && relation !== "COVERED_BY")
    throw new Error(`A distance join takes INTERSECTS or COVERED_BY, not ${relation}.`);
  return joinOn(objects, circles, (object, centre) => {
    const near = (shape: Expression): Expression => call("ST_DWithin", shape, centre, ...literals(circles.radius));
    return relation === "INTERSECTS"
      ? near(object)
      : call("and", near(object), overElements("forall", call("ST_DumpPoints", object), near));
  });
}

const zip = <Value>(keys: Geometry[], values: Value[]): [Geometry, Value][] => keys.map((key, i) => [key, values[i]!]);

export function flat(join: Join): PairRDD<Geometry> {
  return new PairRDD(join, async () => {
    const { plan, left, right } = await join.pairs(false);
    return { plan, read: (batch) => zip(readShapes(batch, left), readShapes(batch, right, left.plan.output.length)) };
  });
}

/** A row for each query row with a match: its columns, and then an aggregate of the objects. */
async function summarise(join: Join, aggregate: (objects: Records) => Expression): Promise<Pairs> {
  const { plan, left, right } = await join.pairs(true);
  const columns = left.plan.output.slice(0, -1);
  const items = [...columns.map((column) => call("first", reference(column))), aggregate(right)];
  const groupBy = { keys: [reference(left.plan.output.at(-1)!)] };
  const summary = await join.planner.keeping(columns, { kind: "select", from: source(plan), items, groupBy });
  return { plan: summary, left: { ...left, plan: { ...left.plan, output: columns } }, right };
}

export function grouped(join: Join): PairRDD<Geometry[]> {
  const asStruct = (columns: readonly Attribute[]): Expression =>
    structOfPairs(columns.map((column) => [labelOf(column), reference(column)]));
  return new PairRDD(join, async () => {
    const { plan, left, right } = await summarise(join, (objects) =>
      call("collect_list", asStruct(objects.plan.output)),
    );
    const readList = (rows: Record<string, unknown>[]): Geometry[] =>
      readShapes({ values: (i) => rows.map((row) => row[labelOf(right.plan.output[i]!)]) }, right);
    const readLists = (batch: Batch): Geometry[][] =>
      (batch.values(plan.output.length - 1) as Record<string, unknown>[][]).map(readList);
    return { plan, read: (batch) => zip(readShapes(batch, left), readLists(batch)) };
  });
}

export function counted(join: Join): PairRDD<number> {
  const summary = (): Promise<Pairs> =>
    summarise(join, () => ({ kind: "alias", child: call("count", ...literals(1)), names: ["count"] }));
  const counts = (): Promise<Records> => summary().then(({ plan, left }) => ({ plan, shapeIndex: left.shapeIndex }));
  return new PairRDD({ ...join, counts }, async () => {
    const { plan, left } = await summary();
    return { plan, read: (batch) => zip(readShapes(batch, left), [...batch.numbers(plan.output.length - 1)]) };
  });
}
