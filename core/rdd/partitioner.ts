// Divides space into cells that hold about as many rows each, and says in SQL which cell a geometry belongs to.

import type { RunOptions } from "../engines/engine.js";
import { call } from "../frame/columns/operands.js";
import { literals, type Planner, reference } from "../frame/plans/planner.js";
import { jsts } from "../geometry/jsts.js";
import type { Envelope } from "../geometry/types.js";
import type { Relation } from "../sql/plan.js";
import type { Expression } from "../sql/syntax.js";
import type { GridType } from "./enums.js";
import { type RecordSource, type Records, shapeOf } from "./records.js";

export const MAX_PARTITIONS = 1024;
const ROWS_PER_PARTITION = 500_000;
const LEAST_DEFAULT_PARTITIONS = 4;
const SAMPLE_SIZE = 200_000;

type Axis = 0 | 1;
type Place = readonly [x: number, y: number];
export type Box = [minX: number, minY: number, maxX: number, maxY: number];
/** A cell's number, or a cut: what lies below `at` on the axis goes to `low`. */
type Cell = number | { readonly axis: Axis; readonly at: number; readonly low: Cell; readonly high: Cell };

export interface Extent {
  readonly count: number;
  /** Undefined where no row has a location. */
  readonly box: Box | undefined;
}

interface Grid {
  readonly root: Cell;
  readonly boxes: readonly Box[];
}

const lowest = (shape: Expression, axis: Axis): Expression => call(axis === 0 ? "ST_XMin" : "ST_YMin", shape);
const highest = (shape: Expression, axis: Axis): Expression => call(axis === 0 ? "ST_XMax" : "ST_YMax", shape);
const sides = (shape: Expression): Expression[] => [
  lowest(shape, 0),
  lowest(shape, 1),
  highest(shape, 0),
  highest(shape, 1),
];
const middle = (low: Expression, high: Expression): Expression => call("*", call("+", low, high), ...literals(0.5));

export const envelopeOf = ([minX, minY, maxX, maxY]: Box): Envelope =>
  new (jsts().geom.Envelope)(minX, maxX, minY, maxY);

export async function measureExtent(planner: Planner, records: Records, options: RunOptions): Promise<Extent> {
  const limits = sides(reference(shapeOf(records))).map((side, i) =>
    call(i < 2 ? "min" : "max", call("nanvl", side, ...literals(null))),
  );
  const plan = await planner.select(records.plan, call("count", ...literals(1)), ...limits);
  const batch = (await planner.session.engine.execute(plan, options)).find(({ length }) => length > 0)!;
  const [count, ...box] = plan.output.map((_, column) => batch.numbers(column)[0]!);
  return { count: count!, box: box.some(Number.isNaN) ? undefined : (box as Box) };
}

async function sampleCentres(planner: Planner, records: Records, count: number, options: RunOptions): Promise<Place[]> {
  const input = records.plan;
  const sample: Relation =
    count <= SAMPLE_SIZE
      ? input
      : { kind: "sample", input, from: 0, to: SAMPLE_SIZE / count, seed: 1, output: input.output };
  const [minX, minY, maxX, maxY] = sides(reference(shapeOf(records)));
  const plan = await planner.select(sample, middle(minX!, maxX!), middle(minY!, maxY!));
  return (await planner.session.engine.execute(plan, options)).flatMap((batch) => {
    const ys = batch.numbers(1);
    return Array.from(batch.numbers(0), (x, i): Place => [x, ys[i]!]).filter(([x, y]) => Number.isFinite(x + y));
  });
}

/** Sorts `places`, and finds the change of coordinate that is nearest to `wanted`. 0 where there is none. */
function cutNear(places: Place[], axis: Axis, wanted: number): number {
  places.sort((a, b) => a[axis] - b[axis]);
  const isCut = (i: number): boolean => i > 0 && i < places.length && places[i - 1]![axis] < places[i]![axis];
  for (let away = 0; away < places.length; away++) {
    if (isCut(wanted - away)) return wanted - away;
    if (isCut(wanted + away)) return wanted + away;
  }
  return 0;
}

function buildGrid(type: GridType, sample: Place[], extent: Box, partitions: number): Grid {
  const boxes: Box[] = [];
  const divide = (places: Place[], box: Box, parts: number, depth: number): Cell => {
    const taller = box[3] - box[1] > box[2] - box[0];
    const axes: Axis[] = (type === "KDBTREE" ? taller : depth % 2 === 1) ? [1, 0] : [0, 1];
    for (const axis of parts > 1 ? axes : []) {
      const cut = cutNear(places, axis, Math.round((places.length * Math.floor(parts / 2)) / parts));
      if (cut === 0) continue;
      const at = places[cut]![axis];
      // Rows that share a coordinate can move the cut, so the cells are shared out by where it fell.
      const lowParts = Math.min(parts - 1, Math.max(1, Math.round((parts * cut) / places.length)));
      const low = divide(places.slice(0, cut), box.with(axis + 2, at) as Box, lowParts, depth + 1);
      return { axis, at, low, high: divide(places.slice(cut), box.with(axis, at) as Box, parts - lowParts, depth + 1) };
    }
    return boxes.push(box) - 1;
  };
  return { root: divide(sample, extent, partitions, 0), boxes };
}

/** The cell that holds the centre of the box. A row without a location lands in the last one. */
function homeCell(cell: Cell, centre: readonly Expression[]): Expression {
  if (typeof cell === "number") return literals(cell)[0]!;
  return call(
    "case",
    call("<", centre[cell.axis]!, ...literals(cell.at)),
    homeCell(cell.low, centre),
    homeCell(cell.high, centre),
  );
}

/** Every cell that the box touches. */
function touchedCells(cell: Cell, box: readonly Expression[]): Expression {
  if (typeof cell === "number") return call("array", ...literals(cell));
  const below = (side: Expression): Expression => call("<=>", call("<", side, ...literals(cell.at)), ...literals(true));
  const ifTrue = (condition: Expression, child: Cell): Expression =>
    call("case", condition, touchedCells(child, box), call("array"));
  return call(
    "concat",
    ifTrue(below(box[cell.axis]!), cell.low),
    ifTrue(call("not", below(box[cell.axis + 2]!)), cell.high),
  );
}

const grids = new WeakMap<SpatialPartitioner, (options: RunOptions) => Promise<Grid>>();

/** The cells of a partitioned RDD. Pass it to another RDD's `spatialPartitioning` to divide that one alike. */
export class SpatialPartitioner {
  readonly #planner: Planner;

  constructor({ planner, records }: RecordSource, type: GridType, partitions: number | undefined) {
    this.#planner = planner;
    let grid: Grid | undefined;
    grids.set(this, async (options) => {
      if (grid) return grid;
      const rows = await records();
      const { count, box = [0, 0, 0, 0] } = await measureExtent(planner, rows, options);
      const usual = Math.min(MAX_PARTITIONS, Math.max(LEAST_DEFAULT_PARTITIONS, Math.ceil(count / ROWS_PER_PARTITION)));
      const sample = await sampleCentres(planner, rows, count, options);
      grid ??= buildGrid(type, sample, box, partitions ?? usual);
      return grid;
    });
  }

  /**
   * Gives the box of each cell, in the order of the partitions.
   *
   * @example
   * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, id % 7) AS geometry FROM range(100)"));
   * rdd.spatialPartitioning(GridType.KDBTREE, 4);
   * (await rdd.getPartitioner().getGrids()).length; // 4
   */
  getGrids(): Promise<Envelope[]> {
    return this.#planner.session.observe("Partitioning", async (options) =>
      (await grids.get(this)!(options)).boxes.map(envelopeOf),
    );
  }
}

export interface Partitioning {
  readonly partitioner: SpatialPartitioner;
  /** Whether a row goes to every cell that it touches, and not just to one. */
  readonly duplicates: boolean;
}

/** The records' plan with more columns, of which the last is the number of the partition. */
export async function assignPartitions(
  planner: Planner,
  records: Records,
  { partitioner, duplicates }: Partitioning,
  options: RunOptions,
): Promise<Relation> {
  const { root } = await grids.get(partitioner)!(options);
  const [boxed, ...columns] = await planner.append(records.plan, ...sides(reference(shapeOf(records))));
  const box = columns.map(reference);
  if (duplicates) return (await planner.append(boxed, call("explode", touchedCells(root, box))))[0];
  const [centred, ...centre] = await planner.append(boxed, middle(box[0]!, box[2]!), middle(box[1]!, box[3]!));
  return (await planner.append(centred, homeCell(root, centre.map(reference))))[0];
}
