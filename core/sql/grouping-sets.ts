// ROLLUP and CUBE spelt out as grouping sets, for SQL and for frames alike.
import { type Position, SqlError } from "./errors.js";

const MAX_GROUPING_SETS = 4096;

export function checkSetCount(count: number, at?: Position): void {
  if (count > MAX_GROUPING_SETS) throw new SqlError(`A query may have at most ${MAX_GROUPING_SETS} grouping sets.`, at);
}

/** Each of `groups` holds the indexes of keys that come and go together. */
export function expandSets(form: "rollup" | "cube", groups: readonly number[][], at?: Position): number[][] {
  checkSetCount(form === "cube" ? 2 ** groups.length : groups.length + 1, at);
  if (form === "rollup") return [...groups.map((_, i) => groups.slice(0, groups.length - i).flat()), []];
  return groups.reduceRight<number[][]>((sets, group) => sets.map((set) => group.concat(set)).concat(sets), [[]]);
}
