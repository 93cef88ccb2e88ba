// The steps of a time slider.
import { formatterFor } from "./format.js";
import type { Timeline } from "./types.js";

export interface Steps {
  readonly title: string;
  readonly labels: readonly string[];
  /** A time's step. A row with no time gets the one after the last, which shows only when all rows do. */
  stepOf(time: number): number;
}

const MAX_DISTINCT = 400;
const EVEN_STEPS = 100;

/** A step for each distinct time if they are few, and else even steps from the first to the last. */
export function stepsOf(timelines: readonly Timeline[]): Steps | undefined {
  const [lead] = timelines;
  if (!lead) return undefined;
  const distinct = new Set<number>();
  let [first, last] = [Infinity, -Infinity];
  for (const { values } of timelines) {
    for (const time of values) {
      if (!Number.isFinite(time)) continue;
      if (distinct.size <= MAX_DISTINCT) distinct.add(time);
      first = Math.min(first, time);
      last = Math.max(last, time);
    }
  }
  if (distinct.size === 0) return undefined;
  const even = distinct.size > MAX_DISTINCT;
  const width = (last - first) / EVEN_STEPS;
  const ends = even
    ? Array.from({ length: EVEN_STEPS }, (_, i) => first + (i + 1) * width)
    : [...distinct].sort((a, b) => a - b);
  const exact = new Map(ends.map((time, step) => [time, step]));
  const format = formatterFor(ends, lead.unit);
  return {
    title: lead.column,
    labels: ends.map((time) => lead.names?.[Math.round(time) - 1] ?? format(time)),
    stepOf(time): number {
      if (!Number.isFinite(time)) return ends.length;
      return even ? Math.min(EVEN_STEPS - 1, Math.max(0, Math.ceil((time - first) / width) - 1)) : exact.get(time)!;
    },
  };
}
