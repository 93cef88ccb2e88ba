// Column batches as rows.
import type { Batch } from "../../sql/batch.js";
import { keysOf } from "../../sql/values.js";

/** A collected row. Its values have no static type unless you give one, as in `collect<{ name: string }>()`. */
// biome-ignore lint/suspicious/noExplicitAny: columns are known only at run time, and `unknown` would need a cast at every use
export type Row = Record<string, any>;

export function rowsOf<T = Row>(batches: readonly Batch[]): T[] {
  const rows: Row[] = [];
  for (const batch of batches) {
    const names = keysOf(batch.fields);
    const columns = names.map((_, i) => batch.values(i));
    // Copies of one template share a shape, and hold even "__proto__" as an ordinary key.
    const template = Object.fromEntries(names.map((name) => [name, null]));
    for (let r = 0; r < batch.length; r++) {
      const row: Row = { ...template };
      for (let c = 0; c < names.length; c++) row[names[c]!] = columns[c]![r];
      rows.push(row);
    }
  }
  return rows as T[];
}

/** Each row as an array of its values. */
export function tuplesOf(batches: readonly Batch[]): unknown[][] {
  return batches.flatMap((batch) => {
    const columns = batch.fields.map((_, i) => batch.values(i));
    return Array.from({ length: batch.length }, (_, row) => columns.map((values) => values[row]));
  });
}
