import { call } from "../frame/columns/operands.js";
import type { DataFrame } from "../frame/dataframe.js";
import { findColumn } from "../frame/plans/column-lookup.js";
import {
  derivePlan,
  fieldOf,
  labelOf,
  literals,
  overElements,
  reference,
  renamed,
  structOfPairs,
  withResults,
} from "../frame/plans/planner.js";
import { HOT_SPOT_COLUMNS, neighbourField } from "../functions/statistics/hot-spot-entries.js";
import { FLAG, NUMBER, PERMUTATIONS, SEED } from "../functions/statistics/parameters.js";
import type { Attribute } from "../sql/plan.js";
import type { Expression } from "../sql/syntax.js";
import { DOUBLE, isNumeric, typeName } from "../sql/types.js";
import { bindArguments, NAME, type ParameterList, type Trailing } from "./arguments.js";

export interface GLocalOptions {
  /** The column that a distance band added. The default is `weights`. */
  weights?: string;
  /** Above 0, `P` comes from that many random shuffles, and not from the normal distribution. The default is 0. */
  permutations?: number;
  /** Gives Gi* and not Gi. Make the weights with `includeSelf` for it. The default is false. */
  star?: boolean;
  /** Has no effect, as in Sedona. */
  islandWeight?: number;
  /** Fixes the shuffles. The default is 0. */
  seed?: number;
}

export const BAND_ADVICE = "Call addDistanceBandColumn first.";

const PARAMETERS: ParameterList<GLocalOptions & { x: string }> = {
  x: [NAME],
  weights: [NAME, "weights"],
  permutations: [PERMUTATIONS, 0],
  star: [FLAG, false],
  islandWeight: [NUMBER, 0],
  seed: [SEED, 0],
};

export const asDouble = (child: Expression): Expression => ({ kind: "cast", child, type: DOUBLE });

export function checkNumeric(caller: string, column: Attribute): Attribute {
  if (isNumeric(column.type)) return column;
  throw new Error(
    `${caller} needs numbers, but "${column.name}" is ${typeName(column.type)}. Cast it before the distance band.`,
  );
}

/**
 * Finds hot and cold spots of the column `x` with Getis-Ord Gi or Gi*. Adds the columns `G`, its expectation `EG` and
 * variance `VG`, the score `Z` and the one-sided `P`.
 *
 * @example
 * const points = sedona.sql("SELECT id AS val, ST_Point(id, 0) AS geometry FROM range(8)");
 * const weighted = addBinaryDistanceBandColumn(points, 1, { includeSelf: true });
 * await gLocal(weighted, "val", { star: true }).show();
 */
export function gLocal(df: DataFrame, x: string, options?: GLocalOptions): DataFrame;
export function gLocal(
  ...args: Trailing<
    [DataFrame, string, string, number, boolean, number],
    GLocalOptions & { df?: DataFrame; x?: string }
  >
): DataFrame;
export function gLocal(...args: unknown[]): DataFrame {
  const { df, x, weights, permutations, star, seed } = bindArguments("gLocal", PARAMETERS, args);
  return derivePlan(df, async (input, planner) => {
    const column = checkNumeric("gLocal", findColumn(input.output, x, "gLocal"));
    const band = findColumn(input.output, weights!, "gLocal", BAND_ADVICE);
    const field = neighbourField("gLocal", band.type, column.name);
    const [withValue, value] = await planner.append(input, asDouble(reference(column)));
    // The function reads one number of each neighbour, which it finds by the name that `x` has in the call.
    const slimBand = overElements("transform", reference(band), (entry) =>
      structOfPairs([
        ["neighbor", structOfPairs([[labelOf(value!), asDouble(fieldOf(fieldOf(entry, "neighbor"), field.name))]])],
        ["value", fieldOf(entry, "value")],
      ]),
    );
    const [prepared, slim] = await planner.append(withValue, slimBand);
    const parameters = literals(star, ...(permutations ? [permutations, seed] : []));
    const [tested, result] = await planner.append(
      prepared,
      call("ST_GLocal", reference(value!), reference(slim!), ...parameters),
    );
    const [plan, ...results] = await planner.append(
      tested,
      ...HOT_SPOT_COLUMNS.map((name) => fieldOf(reference(result!), name)),
    );
    const names = HOT_SPOT_COLUMNS.map((name, i) => renamed(results[i]!, name));
    return withResults(plan, input.output, names);
  });
}
