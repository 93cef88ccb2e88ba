import type { FunctionEntry, Signature } from "../../sql/function.js";
import { arrayOf, DOUBLE, structOf } from "../../sql/types.js";
import { Parameters } from "./arguments.js";
import { findBands } from "./distance-band.js";
import { DISTANCE, FLAG, NEGATIVE, NUMBER } from "./parameters.js";

type Binary = { threshold: number; includeZeroDistanceNeighbors: boolean; includeSelf: boolean; useSpheroid: boolean };
type Weighted = Binary & { alpha: number; selfWeight: number };

function bandSignature<Values extends Binary & Partial<Weighted>>(
  params: string,
  parameters: Parameters<Values>,
): Signature {
  return {
    params,
    returns(args) {
      parameters.checkLiterals(args);
      return arrayOf(
        structOf([
          { name: "neighbor", type: args.at(-1)!.type },
          { name: "value", type: DOUBLE },
        ]),
      );
    },
    async overFrame(rows, call, context) {
      const attributes: unknown[] = [];
      const input = await parameters.readSites(
        rows,
        call,
        context,
        ({ useSpheroid }) => (useSpheroid ? "spheroid" : "plane"),
        (batch) => {
          for (const value of batch.values(call.args.length - 1)) attributes.push(value);
        },
      );
      if (!input) return () => null;
      const { tree, slots, threshold, alpha } = input;
      const selfWeight = input.includeSelf ? (input.selfWeight ?? 1) : undefined;
      const band = { threshold, alpha, includeZeroDistance: input.includeZeroDistanceNeighbors, selfWeight };
      const neighboursOf = await findBands(tree, band, context.signal);
      return (row) =>
        slots[row]! < 0
          ? null
          : neighboursOf(slots[row]!).map((other) => ({ neighbor: attributes[other.row], value: other.weight }));
    },
  };
}

export const bandEntries: readonly FunctionEntry[] = [
  {
    name: "ST_BinaryDistanceBandColumn",
    kind: "frame",
    help: "Lists the attributes of the rows within a distance of each row, each with the weight 1.",
    example: "SELECT id, ST_BinaryDistanceBandColumn(ST_Point(id, 0), 1, true, false, false, struct(id)) FROM range(4)",
    signatures: [
      bandSignature(
        "geom geometry, threshold double, includeZeroDistanceNeighbors boolean, includeSelf boolean, useSpheroid boolean, attributes struct",
        new Parameters<Binary>("ST_BinaryDistanceBandColumn", 1, {
          threshold: DISTANCE,
          includeZeroDistanceNeighbors: FLAG,
          includeSelf: FLAG,
          useSpheroid: FLAG,
        }),
      ),
    ],
  },
  {
    name: "ST_WeightedDistanceBandColumn",
    kind: "frame",
    help: "Lists the attributes of the rows within a distance of each row, each weighted by its distance to the power alpha.",
    example:
      "SELECT id, ST_WeightedDistanceBandColumn(ST_Point(id, 0), 2, -1, false, false, 1, false, struct(id)) FROM range(4)",
    signatures: [
      bandSignature(
        "geom geometry, threshold double, alpha double, includeZeroDistanceNeighbors boolean, includeSelf boolean, selfWeight double, useSpheroid boolean, attributes struct",
        new Parameters<Weighted>("ST_WeightedDistanceBandColumn", 1, {
          threshold: DISTANCE,
          alpha: NEGATIVE,
          includeZeroDistanceNeighbors: FLAG,
          includeSelf: FLAG,
          selfWeight: NUMBER,
          useSpheroid: FLAG,
        }),
      ),
    ],
  },
];
