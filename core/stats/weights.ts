import { call } from "../frame/columns/operands.js";
import type { DataFrame } from "../frame/dataframe.js";
import { findColumn, findGeometry } from "../frame/plans/column-lookup.js";
import {
  derivePlan,
  fieldOf,
  literals,
  reference,
  renamed,
  structOfPairs,
  withResults,
} from "../frame/plans/planner.js";
import { DISTANCE, FLAG, NEGATIVE, NUMBER } from "../functions/statistics/parameters.js";
import type { Expression } from "../sql/syntax.js";
import { bindArguments, NAME, NAMES, type ParameterList, type Trailing } from "./arguments.js";

export interface DistanceBandOptions {
  /** Gives every neighbour the weight 1, and not its distance to the power `alpha`. The default is true. */
  binary?: boolean;
  /** A negative power. The default is -1, the inverse distance. */
  alpha?: number;
  /** Counts other rows at the very same place. The default is true for the binary call, and false for the others. */
  includeZeroDistanceNeighbors?: boolean;
  /** Lists each row as its own last neighbour, as Gi* expects. The default is false. */
  includeSelf?: boolean;
  /** The weight of a row in its own list. The default is 1. */
  selfWeight?: number;
  /** The geometry column. The default is the only one, or else the one named `geometry`. */
  geometry?: string;
  /** Measures metres on the WGS 84 spheroid, between centroids. The default is false. */
  useSpheroid?: boolean;
  /** The columns to hold for each neighbour, beside the geometry. The default is all of them. */
  savedAttributes?: readonly string[];
  /** The default is `weights`. */
  resultName?: string;
}

type Band = DistanceBandOptions & { threshold: number };
type Keywords<Options> = Options & { df?: DataFrame; threshold?: number };
type BinaryOptions = Omit<DistanceBandOptions, "binary" | "alpha" | "selfWeight">;
type WeightedOptions = Omit<DistanceBandOptions, "binary">;
type Columns = [geometry: string, useSpheroid: boolean, savedAttributes: readonly string[], resultName: string];

const BAND: ParameterList<Band> = {
  threshold: [DISTANCE],
  binary: [FLAG, true],
  alpha: [NEGATIVE, -1],
  includeZeroDistanceNeighbors: [FLAG, false],
  includeSelf: [FLAG, false],
  selfWeight: [NUMBER, 1],
  geometry: [NAME, undefined],
  useSpheroid: [FLAG, false],
  savedAttributes: [NAMES, undefined],
  resultName: [NAME, "weights"],
};
const { binary: _binary, ...WEIGHTED } = BAND;
const { alpha: _alpha, selfWeight: _selfWeight, ...UNWEIGHTED } = WEIGHTED;
const BINARY: ParameterList<BinaryOptions & { threshold: number }> = {
  ...UNWEIGHTED,
  includeZeroDistanceNeighbors: [FLAG, true],
};

/** The binary function gives a row the weight 1 in its own list, where it stands last. */
function withLastWeight(weights: Expression, weight: number): Expression {
  const [entry, index] = ["entry", "index"].map((name): Expression => ({ kind: "name", parts: [name] }));
  const isLast = call("=", call("+", index!, ...literals(1)), call("size", weights));
  const body = structOfPairs([
    ["neighbor", fieldOf(entry!, "neighbor")],
    ["value", call("if", isLast, ...literals(weight), fieldOf(entry!, "value"))],
  ]);
  return call("transform", weights, { kind: "lambda", params: ["entry", "index"], body });
}

function withBand(caller: string, band: Band & { df: DataFrame }): DataFrame {
  const {
    threshold,
    binary,
    alpha,
    includeZeroDistanceNeighbors: includeZero,
    includeSelf,
    selfWeight = 1,
    useSpheroid,
  } = band;
  return derivePlan(band.df, async (input, planner) => {
    const shape = findGeometry(caller, input, band.geometry);
    const others = input.output.filter(({ name }) => name.toLowerCase() !== band.resultName!.toLowerCase());
    const saved = new Set([
      ...(band.savedAttributes?.map((name) => findColumn(input.output, name, caller)) ?? others),
      shape,
    ]);
    const attributes = structOfPairs([...saved].map((column) => [column.name, reference(column)]));
    const [name, parameters] = binary
      ? ["ST_BinaryDistanceBandColumn", literals(threshold, includeZero, includeSelf, useSpheroid)]
      : [
          "ST_WeightedDistanceBandColumn",
          literals(threshold, alpha, includeZero, includeSelf, selfWeight, useSpheroid),
        ];
    let [plan, weights] = await planner.append(input, call(name, reference(shape), ...parameters, attributes));
    if (binary && includeSelf && selfWeight !== 1)
      [plan, weights] = await planner.append(plan, withLastWeight(reference(weights!), selfWeight));
    return withResults(plan, input.output, [renamed(weights!, band.resultName!)]);
  });
}

/**
 * Adds the column `weights`: for each row, an array of `{ neighbor, value }` with the rows at most `threshold` away.
 *
 * @example
 * const points = sedona.sql("SELECT id, ST_Point(id, 0) AS geometry FROM range(4)");
 * await addDistanceBandColumn(points, 2, { binary: false, alpha: -2 }).show();
 */
export function addDistanceBandColumn(df: DataFrame, threshold: number, options?: DistanceBandOptions): DataFrame;
export function addDistanceBandColumn(
  ...args: Trailing<
    [DataFrame, number, boolean, number, boolean, boolean, number, ...Columns],
    Keywords<DistanceBandOptions>
  >
): DataFrame;
export function addDistanceBandColumn(...args: unknown[]): DataFrame {
  return withBand("addDistanceBandColumn", bindArguments("addDistanceBandColumn", BAND, args));
}

/**
 * Adds the column `weights`, in which each row at most `threshold` away has the weight 1.
 *
 * @example
 * const points = sedona.sql("SELECT id, ST_Point(id, 0) AS geometry FROM range(4)");
 * await addBinaryDistanceBandColumn(points, 1, { includeSelf: true }).show();
 */
export function addBinaryDistanceBandColumn(df: DataFrame, threshold: number, options?: BinaryOptions): DataFrame;
export function addBinaryDistanceBandColumn(
  ...args: Trailing<[DataFrame, number, boolean, boolean, ...Columns], Keywords<BinaryOptions>>
): DataFrame;
export function addBinaryDistanceBandColumn(...args: unknown[]): DataFrame {
  const caller = "addBinaryDistanceBandColumn";
  return withBand(caller, { ...bindArguments(caller, BINARY, args), binary: true });
}

/**
 * Adds the column `weights`, in which each row at most `threshold` away weighs its distance to the power `alpha`.
 *
 * @example
 * const points = sedona.sql("SELECT id, ST_Point(id, 0) AS geometry FROM range(4)");
 * await addWeightedDistanceBandColumn(points, 2, -1).show();
 */
export function addWeightedDistanceBandColumn(
  df: DataFrame,
  threshold: number,
  alpha?: number,
  options?: WeightedOptions,
): DataFrame;
export function addWeightedDistanceBandColumn(
  ...args: Trailing<[DataFrame, number, number, boolean, boolean, number, ...Columns], Keywords<WeightedOptions>>
): DataFrame;
export function addWeightedDistanceBandColumn(...args: unknown[]): DataFrame {
  const caller = "addWeightedDistanceBandColumn";
  return withBand(caller, { ...bindArguments<Omit<Band, "binary">>(caller, WEIGHTED, args), binary: false });
}
