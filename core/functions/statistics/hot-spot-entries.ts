import { didYouMean } from "../../sql/errors.js";
import type { FunctionEntry } from "../../sql/function.js";
import type { Expr } from "../../sql/plan.js";
import { type DataType, DOUBLE, type Field, isNumeric, structOf, typeName } from "../../sql/types.js";
import { Parameters } from "./arguments.js";
import { findHotSpots, type Neighbourhood } from "./getis-ord.js";
import { FLAG, PERMUTATIONS, SEED } from "./parameters.js";

export const HOT_SPOT_COLUMNS = ["G", "EG", "VG", "Z", "P"] as const;

const parameters = new Parameters<{ star: boolean; permutations?: number; seed?: number }>("ST_GLocal", 2, {
  star: FLAG,
  permutations: PERMUTATIONS,
  seed: SEED,
});

type Weight = { neighbor: Record<string, unknown> | null; value: unknown } | null;

/** The attribute called `name` among those that a column of weights holds for each neighbour. */
export function neighbourField(caller: string, weights: DataType, name: string): Field {
  const fields = weights.kind === "array" && weights.element.kind === "struct" ? weights.element.fields : [];
  const neighbor = fields.find((field) => field.name === "neighbor")?.type;
  if (neighbor?.kind !== "struct" || !fields.some((field) => field.name === "value" && isNumeric(field.type))) {
    throw new Error(
      `${caller} needs weights as a distance band gives them, array<struct<neighbor:struct<…>,value:double>>, but got ${typeName(weights)}.`,
    );
  }
  const field =
    neighbor.fields.find((field) => field.name === name) ??
    neighbor.fields.find((field) => field.name.toLowerCase() === name.toLowerCase());
  if (field) return field;
  const names = neighbor.fields.map((field) => field.name);
  throw new Error(
    `${caller} needs each neighbour's "${name}", but the weights hold only ${names.join(", ")}. Add it to the band's attributes.${didYouMean(name, names)}`,
  );
}

function valueField([x, weights]: readonly Expr[]): string {
  const column = x?.kind === "cast" && x.implicit ? x.child : x;
  if (column?.kind !== "column") {
    throw new Error(
      "ST_GLocal needs x to be a column that the weights also hold. Compute it before the distance band.",
    );
  }
  const field = neighbourField("ST_GLocal", weights!.type, column.attribute.name);
  if (isNumeric(field.type)) return field.name;
  throw new Error(
    `ST_GLocal needs numbers, but "${field.name}" is ${typeName(field.type)}. Cast it before the distance band.`,
  );
}

/** Neighbours without a value count for nothing. */
function neighbourhoodOf(value: number, list: readonly Weight[], field: string): Neighbourhood {
  const [values, weights]: [number[], number[]] = [[], []];
  for (const entry of list) {
    const theirs = Number(entry?.neighbor?.[field] ?? Number.NaN);
    if (!Number.isFinite(theirs) || entry!.value === null) continue;
    values.push(theirs);
    weights.push(Number(entry!.value));
  }
  return { value, values, weights };
}

export const hotSpotEntries: readonly FunctionEntry[] = [
  {
    name: "ST_GLocal",
    kind: "frame",
    help: "Finds hot and cold spots with Getis-Ord Gi or Gi*, giving G, its expectation and variance, a Z score and a one-sided P.",
    example:
      "SELECT id, ST_GLocal(id, weights, false) FROM (SELECT id, ST_BinaryDistanceBandColumn(ST_Point(id, 0), 1, true, false, false, struct(id)) AS weights FROM range(6))",
    signatures: [
      {
        params: "x double, weights any, star boolean, permutations? int, seed? int",
        returns(args) {
          valueField(args);
          parameters.checkLiterals(args);
          return structOf(HOT_SPOT_COLUMNS.map((name) => ({ name, type: DOUBLE })));
        },
        async overFrame(rows, call, { rowCount, signal }) {
          const field = valueField(call.args);
          const usable: Neighbourhood[] = [];
          const positions = new Int32Array(rowCount);
          let row = 0;
          const given = await parameters.read(rows, call, (batch) => {
            const lists = batch.values(1) as (Weight[] | null)[];
            batch.numbers(0).forEach((value, i) => {
              const list = lists[i];
              positions[row++] =
                list && Number.isFinite(value) ? usable.push(neighbourhoodOf(value, list, field)) - 1 : -1;
            });
          });
          const spots = await findHotSpots(usable, { star: false, permutations: 0, seed: 0, ...given }, signal);
          return (row) => spots[positions[row]!] ?? null;
        },
      },
    ],
  },
];
