import { NeighbourLists } from "./neighbours.js";
import { RadiusSearch } from "./radius-search.js";
import { eachInSlices } from "./slices.js";
import type { SiteTree } from "./tree.js";

const MAX_PAIRS = 50_000_000;

export interface Band {
  readonly threshold: number;
  /** A weight is the distance to this power. Undefined makes every weight 1. */
  readonly alpha: number | undefined;
  readonly includeZeroDistance: boolean;
  /** Undefined leaves a row out of its own list. */
  readonly selfWeight: number | undefined;
}

export interface WeightedRow {
  readonly row: number;
  readonly weight: number;
}

/** Gives a function from a slot to its neighbours in row order, followed by the row itself where the band has it. */
export async function findBands(
  tree: SiteTree,
  band: Band,
  signal: AbortSignal,
): Promise<(slot: number) => WeightedRow[]> {
  const { threshold, alpha, includeZeroDistance, selfWeight } = band;
  const refusal = `A distance band holds at most 50 million pairs of rows, and a threshold of ${threshold} gives more. Use a smaller one: it is in the units of the coordinates, or in metres on the spheroid.`;
  const lists = new NeighbourLists(tree.size, 0, MAX_PAIRS, refusal);
  const search = new RadiusSearch(tree, threshold);
  const found = new Int32Array(tree.size);
  await eachInSlices(tree.size, signal, (slot) => lists.push(found, search.find(slot, found)));

  const needsDistance = alpha !== undefined || !includeZeroDistance;
  return (slot) => {
    const neighbours: WeightedRow[] = [];
    for (const other of lists.slots.subarray(lists.start(slot), lists.start(slot + 1))) {
      if (other === slot) continue;
      const distance = needsDistance ? tree.distance(slot, other) : 1;
      if (distance > 0 || includeZeroDistance)
        neighbours.push({ row: tree.rowOf(other), weight: distance ** (alpha ?? 0) });
    }
    neighbours.sort((a, b) => a.row - b.row);
    if (selfWeight !== undefined) neighbours.push({ row: tree.rowOf(slot), weight: selfWeight });
    return neighbours;
  };
}
