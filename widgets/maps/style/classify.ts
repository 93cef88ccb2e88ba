// Class breaks, as PySAL's mapclassify defines them. Each function takes sorted values and gives the upper bound of
// every class. A value that equals a bound belongs to the class below it.

export function quantiles(sorted: Float64Array, classes: number): number[] {
  const bounds = Array.from({ length: classes }, (_, i) => {
    const position = ((i + 1) * (sorted.length - 1)) / classes;
    const below = sorted[Math.floor(position)]!;
    return below + (sorted[Math.ceil(position)]! - below) * (position % 1);
  });
  return [...new Set(bounds)];
}

export function equalInterval(sorted: Float64Array, classes: number): number[] {
  const [low, high] = [sorted[0]!, sorted.at(-1)!];
  const inner = Array.from({ length: classes - 1 }, (_, i) => low + ((high - low) / classes) * (i + 1));
  return [...new Set([...inner, high])];
}

/** The given bounds, and one more class if any value lies above them. */
export function manual(sorted: Float64Array, bounds: readonly number[]): number[] {
  return sorted.at(-1)! > bounds.at(-1)! ? [...bounds, sorted.at(-1)!] : [...bounds];
}

function meanOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** One and two sample standard deviations to either side of the mean. */
export function standardDeviation(sorted: Float64Array): number[] {
  const mean = meanOf(sorted);
  const deviation = Math.sqrt(
    sorted.reduce((sum, value) => sum + (value - mean) ** 2, 0) / Math.max(1, sorted.length - 1),
  );
  return manual(sorted, [...new Set([-2, -1, 1, 2].map((multiple) => mean + multiple * deviation))]);
}

/**
 * Fisher and Jenks's classes, which have the least squared deviation within them. The answer is exact and takes
 * k·n·log n steps, because the best start of the last class never moves left as values are added on the right.
 */
export function naturalBreaks(sorted: Float64Array, classes: number): number[] {
  const distinct = sorted.filter((value, i) => value !== sorted[i + 1]);
  const size = distinct.length;
  if (size <= classes) return [...distinct];
  // Running totals over the distinct values, centred so that large values lose no precision.
  const [counts, sums] = [new Float64Array(size + 1), new Float64Array(size + 1)];
  const mean = meanOf(sorted);
  for (let i = 0, group = 1, sum = 0; i < sorted.length; i++) {
    sum += sorted[i]! - mean;
    counts[group] = i + 1;
    sums[group] = sum;
    if (sorted[i] !== sorted[i + 1]) group++;
  }
  // The total of the squares is fixed, so the least deviation within classes is the most between them.
  const gain = (from: number, to: number): number => (sums[to]! - sums[from]!) ** 2 / (counts[to]! - counts[from]!);
  let best = counts.map((_, to) => gain(0, to));
  const startsByClass: Uint32Array[] = [];
  for (let used = 1; used < classes; used++) {
    const [previous, next, starts] = [best, new Float64Array(size + 1).fill(-1), new Uint32Array(size + 1)];
    const solve = (low: number, high: number, earliest: number, latest: number): void => {
      if (low > high) return;
      const to = (low + high) >>> 1;
      for (let from = earliest; from <= Math.min(latest, to - 1); from++) {
        const total = previous[from]! + gain(from, to);
        if (total <= next[to]!) continue;
        next[to] = total;
        starts[to] = from;
      }
      solve(low, to - 1, earliest, starts[to]!);
      solve(to + 1, high, starts[to]!, latest);
    };
    solve(used === classes - 1 ? size : used + 1, size, used, size - 1);
    best = next;
    startsByClass.unshift(starts);
  }
  const ends = [size];
  for (const starts of startsByClass) ends.unshift(starts[ends[0]!]!);
  return ends.map((end) => distinct[end - 1]!);
}
