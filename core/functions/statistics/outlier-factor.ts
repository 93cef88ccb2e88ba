import { NearestSearch } from "./nearest-search.js";
import { NeighbourLists } from "./neighbours.js";
import { eachInSlices } from "./slices.js";
import type { SiteTree } from "./tree.js";

const MAX_NEIGHBOURS = 500_000_000;
/** Keeps the density of rows at one spot finite. Sedona and scikit-learn add the same. */
const LEAST_REACH = 1e-10;

/** The local outlier factor of each slot. With `ties`, all sites as far as the k-th count as neighbours. */
export async function outlierFactors(
  tree: SiteTree,
  k: number,
  ties: boolean,
  signal: AbortSignal,
): Promise<Float64Array> {
  const { size } = tree;
  if (size > 0 && k >= size) {
    throw new Error(
      `The local outlier factor needs k below the number of rows with a geometry, but k is ${k} and there are ${size}.`,
    );
  }
  const refusal = `The local outlier factor holds at most 500 million neighbours. Use a smaller k${ties ? ", or turn handleTies off" : ""}.`;
  const lists = new NeighbourLists(size, size * k, MAX_NEIGHBOURS, refusal);
  const search = new NearestSearch(tree, k);
  const kDistances = new Float64Array(size);
  await eachInSlices(size, signal, (slot) => {
    lists.push(search.found, search.find(slot, ties));
    kDistances[slot] = tree.distance(slot, search.found[k - 1]!);
  });

  const { slots } = lists;
  const densities = new Float64Array(size);
  await eachInSlices(size, signal, (slot) => {
    const start = lists.start(slot);
    const end = lists.start(slot + 1);
    let reach = 0;
    for (let i = start; i < end; i++) reach += Math.max(kDistances[slots[i]!]!, tree.distance(slot, slots[i]!));
    densities[slot] = 1 / (reach / (end - start) + LEAST_REACH);
  });

  return densities.map((density, slot) => {
    const start = lists.start(slot);
    const end = lists.start(slot + 1);
    let total = 0;
    for (let i = start; i < end; i++) total += densities[slots[i]!]!;
    return total / (end - start) / density;
  });
}
