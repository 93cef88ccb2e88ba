import type { DataFrame } from "../frame/dataframe.js";
import { findColumn } from "../frame/plans/column-lookup.js";
import { fieldOf, overElements, Planner, reference } from "../frame/plans/planner.js";
import { stateOf } from "../frame/state.js";
import { neighbourField } from "../functions/statistics/hot-spot-entries.js";
import { momentsOf } from "../functions/statistics/moments.js";
import { normalTail } from "../functions/statistics/normal.js";
import { FLAG } from "../functions/statistics/parameters.js";
import type { Batch } from "../sql/batch.js";
import type { Relation } from "../sql/plan.js";
import type { Expression } from "../sql/syntax.js";
import { STRING } from "../sql/types.js";
import { bindArguments, NAME, type ParameterList, type Trailing } from "./arguments.js";
import { asDouble, BAND_ADVICE, checkNumeric } from "./hot-spots.js";

export interface MoranOptions {
  /** Whether `pNorm` counts both tails. The default is true. */
  twoTailed?: boolean;
  /** A column that differs in every row, and that the weights hold too. The default is `id`. */
  idColumn?: string;
  /** The default is `value`. */
  valueColumnName?: string;
  /** The column that a distance band added. The default is `weights`. */
  weights?: string;
}

export interface MoranResult {
  /** Above 0 where neighbours are alike, and below 0 where they differ. */
  i: number;
  /** The p-value, assuming normality. */
  pNorm: number;
  zNorm: number;
}

const PARAMETERS: ParameterList<MoranOptions> = {
  twoTailed: [FLAG, true],
  idColumn: [NAME, "id"],
  valueColumnName: [NAME, "value"],
  weights: [NAME, "weights"],
};

/** Each row's value, and its weights by the position of the neighbour. */
interface Graph {
  readonly values: number[];
  readonly weights: Map<number, number>[];
}

function graphPlan(planner: Planner, input: Relation, options: MoranOptions): Promise<Relation> {
  const id = findColumn(
    input.output,
    options.idColumn!,
    "moran",
    "Name a unique column with idColumn, or add one before the distance band.",
  );
  const value = checkNumeric(
    "moran",
    findColumn(input.output, options.valueColumnName!, "moran", "Name one with valueColumnName."),
  );
  const band = findColumn(input.output, options.weights!, "moran", BAND_ADVICE);
  const theirId = neighbourField("moran", band.type, id.name).name;
  const asText = (child: Expression): Expression => ({ kind: "cast", child, type: STRING });
  return planner.select(
    input,
    asText(reference(id)),
    asDouble(reference(value)),
    overElements("transform", reference(band), (entry) => asText(fieldOf(fieldOf(entry, "neighbor"), theirId))),
    overElements("transform", reference(band), (entry) => asDouble(fieldOf(entry, "value"))),
  );
}

/** Rows without a value or without weights are left out, as rows and as neighbours. */
function readGraph(batches: readonly Batch[], idColumn: string): Graph {
  const rows = batches.flatMap((batch) => {
    const [ids, values, neighbours, weights] = [0, 1, 2, 3].map((column) => batch.values(column));
    return ids!.map((id, i) => ({
      id,
      value: values![i] as number,
      neighbours: neighbours![i] as unknown[],
      weights: weights![i] as number[],
    }));
  });
  const usable = rows.filter(({ value, weights }) => Number.isFinite(value) && weights !== null);
  const positions = new Map<unknown, number>();
  for (const { id } of usable) {
    if (id === null || positions.has(id)) {
      throw new Error(
        `moran needs "${idColumn}" to tell the rows apart, but ${id === null ? "it holds NULL" : `${id} occurs twice`}. Name another with idColumn.`,
      );
    }
    positions.set(id, positions.size);
  }
  const weights = usable.map((row) => {
    const pairs = row.neighbours.map((id, i) => [positions.get(id) ?? -1, row.weights[i] ?? 0] as const);
    return new Map(pairs.filter(([position]) => position >= 0));
  });
  return { values: usable.map(({ value }) => value), weights };
}

/** Cliff and Ord's moments, in which S0, S1 and S2 sum the weights, the squared pairs and the squared margins. */
function moranOf({ values, weights }: Graph, options: MoranOptions): MoranResult {
  const n = values.length;
  const { mean, spread } = momentsOf(values);
  if (!(spread > 0))
    throw new Error(`Moran's I is undefined, since "${options.valueColumnName}" is constant or has no values.`);
  const margins = new Float64Array(n);
  let [s0, s1, covariance] = [0, 0, 0];
  weights.forEach((neighbours, row) => {
    for (const [other, weight] of neighbours) {
      s0 += weight;
      s1 += weight * (weight + (weights[other]!.get(row) ?? 0));
      margins[row]! += weight;
      margins[other]! += weight;
      covariance += weight * (values[row]! - mean) * (values[other]! - mean);
    }
  });
  if (s0 === 0)
    throw new Error(
      "Moran's I is undefined, since no row has a neighbour. Use a larger threshold for the distance band.",
    );
  if (!Number.isFinite(s0))
    throw new Error(
      "Moran's I is undefined, since a weight is infinite. Turn includeZeroDistanceNeighbors off for the distance band.",
    );
  const s2 = margins.reduce((total, margin) => total + margin * margin, 0);
  const i = (n * covariance) / (s0 * spread);
  const expected = -1 / (n - 1);
  const variance = (n * n * s1 - n * s2 + 3 * s0 * s0) / ((n * n - 1) * s0 * s0) - expected ** 2;
  if (!(variance > 1e-12 * expected ** 2))
    throw new Error(
      "Moran's I cannot vary, since every row is a neighbour of every other. Use a smaller threshold for the distance band.",
    );
  const zNorm = (i - expected) / Math.sqrt(variance);
  return { i, pNorm: normalTail(zNorm) * (options.twoTailed ? 2 : 1), zNorm };
}

/**
 * Global Moran's I: whether neighbours have like values. The weights are used as they are, without row
 * standardisation.
 *
 * @example
 * const points = sedona.sql("SELECT id, id * 2 AS value, ST_Point(id, 0) AS geometry FROM range(10)");
 * const { i, pNorm } = await moran(addBinaryDistanceBandColumn(points, 1));
 */
export function moran(df: DataFrame, options?: MoranOptions): Promise<MoranResult>;
export function moran(
  ...args: Trailing<[DataFrame, boolean, string, string], MoranOptions & { df?: DataFrame }>
): Promise<MoranResult>;
export function moran(...args: unknown[]): Promise<MoranResult> {
  const { df, ...options } = bindArguments("moran", PARAMETERS, args);
  const { session, plan } = stateOf(df);
  const planner = new Planner(session);
  return planner.observe(
    "Computing Moran's I",
    async () => graphPlan(planner, await plan(), options),
    (batches) => moranOf(readGraph(batches, options.idColumn!), options),
  );
}
