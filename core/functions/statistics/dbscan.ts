import { RadiusSearch } from "./radius-search.js";
import { eachInSlices, repeatInSlices } from "./slices.js";
import type { SiteTree } from "./tree.js";

export const NOISE = -1;

/** By slot. */
export interface Clustering {
  readonly isCore: Uint8Array;
  readonly clusters: Int32Array;
}

/**
 * Clusters are numbered from 0 in the order of their first core row, and a border row joins the lowest that reaches
 * it. No list of neighbours is kept, so memory does not grow with `epsilon`.
 */
export async function findClusters(
  tree: SiteTree,
  epsilon: number,
  minPoints: number,
  signal: AbortSignal,
): Promise<Clustering> {
  const search = new RadiusSearch(tree, epsilon);
  const isCore = new Uint8Array(tree.size);
  const enough = new Int32Array(Math.min(minPoints, tree.size));
  await eachInSlices(tree.size, signal, (slot) => {
    isCore[slot] = search.find(slot, enough) === minPoints ? 1 : 0;
  });

  const slotsInRowOrder = new Int32Array(tree.size);
  for (let slot = 0; slot < tree.size; slot++) slotsInRowOrder[tree.sites[slot]!] = slot;
  const clusters = new Int32Array(tree.size).fill(NOISE);
  const pending = new Int32Array(tree.size);
  let [pendingCount, nextSeed, cluster] = [0, 0, NOISE];

  const spreadFrom = (slot: number): void => {
    const start = pendingCount;
    const end = search.find(slot, pending, start);
    for (let i = start; i < end; i++) {
      const reached = pending[i]!;
      clusters[reached] = cluster;
      search.remove(reached);
      if (isCore[reached] && reached !== slot) pending[pendingCount++] = reached;
    }
  };
  await repeatInSlices(signal, () => {
    if (pendingCount > 0) spreadFrom(pending[--pendingCount]!);
    else if (nextSeed === tree.size) return false;
    else {
      const seed = slotsInRowOrder[nextSeed++]!;
      if (!isCore[seed] || clusters[seed] !== NOISE) return true;
      cluster++;
      spreadFrom(seed);
    }
    return true;
  });
  return { isCore, clusters };
}
