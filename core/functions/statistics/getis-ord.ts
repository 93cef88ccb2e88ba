import { type Moments, momentsOf } from "./moments.js";
import { normalTail } from "./normal.js";
import { eachInSlices } from "./slices.js";

/** A row's value, and the values and weights of its neighbours. */
export interface Neighbourhood {
  readonly value: number;
  readonly values: readonly number[];
  readonly weights: readonly number[];
}

export interface GetisOrdOptions {
  readonly star: boolean;
  readonly permutations: number;
  readonly seed: number;
}

export type HotSpot = Record<"G" | "EG" | "VG" | "Z" | "P", number | null>;

const ROUNDING = 1e-12;

const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

function weightedSum({ values, weights }: Neighbourhood, count = weights.length): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += weights[i]! * values[i]!;
  return sum;
}

/** Gi compares a row's surroundings with all other rows; Gi* with all rows. */
function underNormality(row: Neighbourhood, all: Moments, rowCount: number, star: boolean): HotSpot {
  const count = star ? rowCount : rowCount - 1;
  const sum = star ? all.sum : all.sum - row.value;
  const rest = star ? all.spread : all.spread - ((row.value - all.mean) ** 2 * rowCount) / count;
  const variance = rest > all.spread * ROUNDING ? rest / count : 0;
  const weight = row.weights.reduce((total, each) => total + each, 0);
  const G = weightedSum(row) / sum;
  const EG = weight / count;
  const VG = (weight * (count - weight) * variance) / ((count - 1) * sum * sum);
  const Z = finiteOrNull((G - EG) / Math.sqrt(VG));
  return { G: finiteOrNull(G), EG: finiteOrNull(EG), VG: finiteOrNull(VG), Z, P: Z === null ? null : normalTail(Z) };
}

/** Gives whole numbers below a bound: a Weyl sequence, scrambled by MurmurHash3's finaliser. */
function seededIndexes(seed: number): (bound: number) => number {
  let state = Math.imul(seed, 0x2c9277b5);
  return (bound) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return Math.floor((((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32) * bound);
  };
}

/** Conditional randomisation: a row keeps its value, and its neighbours' are drawn from the other rows. */
function permutationTest(rows: readonly Neighbourhood[], options: GetisOrdOptions): (index: number) => number | null {
  const { permutations } = options;
  const randomBelow = seededIndexes(options.seed);
  // Weights do not name their rows. A band that includes each row itself lists it last, in every row.
  const selfCount = rows.every(({ value, values }) => values.at(-1) === value) ? 1 : 0;
  const pool = Float64Array.from(rows, (row) => row.value);
  const others = pool.length - 1;
  const picks = new Int32Array(pool.length);
  const swap = (a: number, b: number): void => {
    const value = pool[a]!;
    pool[a] = pool[b]!;
    pool[b] = value;
  };
  const drawSum = (weights: readonly number[], count: number): number => {
    let sum = 0;
    for (let i = 0; i < count; i++) {
      picks[i] = i + randomBelow(others - i);
      swap(i, picks[i]!);
      sum += weights[i]! * pool[i]!;
    }
    for (let i = count - 1; i >= 0; i--) swap(i, picks[i]!);
    return sum;
  };
  return (index) => {
    const row = rows[index]!;
    const count = row.weights.length - selfCount;
    if (count === 0 || count > others) return null;
    const observed = weightedSum(row, count);
    const tolerance = Math.abs(observed) * ROUNDING;
    let [asHigh, asLow] = [0, 0];
    swap(index, others);
    for (let trial = 0; trial < permutations; trial++) {
      const sum = drawSum(row.weights, count);
      if (sum >= observed - tolerance) asHigh++;
      if (sum <= observed + tolerance) asLow++;
    }
    swap(index, others);
    return (Math.min(asHigh, asLow) + 1) / (permutations + 1);
  };
}

/** Getis and Ord's local statistic for each row. Whatever is undefined, such as the Z of a constant column, is null. */
export async function findHotSpots(
  rows: readonly Neighbourhood[],
  options: GetisOrdOptions,
  signal: AbortSignal,
): Promise<HotSpot[]> {
  const all = momentsOf(rows.map((row) => row.value));
  const spots = rows.map((row) => underNormality(row, all, rows.length, options.star));
  if (options.permutations === 0 || all.spread === 0) return spots;
  const test = permutationTest(rows, options);
  await eachInSlices(rows.length, signal, (index) => {
    spots[index]!.P = test(index);
  });
  return spots;
}
