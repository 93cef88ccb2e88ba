import { formatValue } from "../../core/functions/format.js";
import type { Batch, BytesVisitor } from "../../core/sql/batch.js";
import { didYouMean } from "../../core/sql/errors.js";
import type { DataType, Field } from "../../core/sql/types.js";

/** A value as a tooltip, a label or a legend prints it: exactly, and without Java's `1.0E7`. */
export function textOf(value: unknown, type: DataType): string {
  if (value === null || value === undefined) return "NULL";
  return type.kind === "string" || type.kind === "double" ? String(value) : formatValue(value, type, "show");
}

/** The first column with this name, in any letter case as in SQL, or −1. */
export function findColumn(fields: readonly Field[], name: string): number {
  const exact = fields.findIndex((field) => field.name === name);
  return exact >= 0 ? exact : fields.findIndex((field) => field.name.toLowerCase() === name.toLowerCase());
}

export function requireColumn(fields: readonly Field[], name: string, option: string): number {
  const column = findColumn(fields, String(name));
  if (column >= 0) return column;
  const names = fields.map((field) => field.name);
  const hint = didYouMean(String(name), names) || ` The columns are: ${names.slice(0, 30).join(", ")}.`;
  throw new Error(`${option} names "${name}", but the frame has no such column.${hint}`);
}

export type ComputedColumn = Field & { readonly values: readonly unknown[] };

/** The rows behind a layer. They stay in the engine's batches, and a column is decoded only when it is asked for. */
export class Table {
  readonly length: number;

  /** `batches` may have further columns after `fields`. */
  constructor(
    readonly fields: readonly Field[],
    private readonly batches: readonly Batch[],
  ) {
    this.length = batches.reduce((sum, batch) => sum + batch.length, 0);
  }

  /** A table of columns that were computed here. */
  static of(columns: readonly ComputedColumn[]): Table {
    const batch: Batch = {
      fields: columns,
      length: columns[0]!.values.length,
      values: (column) => [...columns[column]!.values],
      numbers: (column) => Float64Array.from(columns[column]!.values, (value) => Number(value ?? Number.NaN)),
      wkb: () => [],
    };
    return new Table(columns, [batch]);
  }

  renamed(fields: readonly Field[]): Table {
    return new Table(fields, this.batches);
  }

  numbers(column: number): Float64Array {
    const numbers = new Float64Array(this.length);
    let offset = 0;
    for (const batch of this.batches) {
      numbers.set(batch.numbers(column), offset);
      offset += batch.length;
    }
    return numbers;
  }

  values(column: number): unknown[] {
    return this.batches.flatMap((batch) => batch.values(column));
  }

  /** Visits the little-endian ISO WKB of each row that is not NULL, in order. */
  eachWkb(column: number, visit: BytesVisitor): void {
    let first = 0;
    const visitRow: BytesVisitor = (row, view, start, length) => visit(first + row, view, start, length);
    for (const batch of this.batches) {
      if (batch.eachWkb) batch.eachWkb(column, visitRow);
      else
        for (const [row, wkb] of batch.wkb(column).entries())
          if (wkb) visitRow(row, new DataView(wkb.buffer), wkb.byteOffset, wkb.length);
      first += batch.length;
    }
  }

  /** The values in `columns` of some rows, which must be in ascending order. */
  pick(rows: ArrayLike<number>, columns: readonly number[]): unknown[][] {
    const picked: unknown[][] = [];
    let start = 0;
    for (const batch of this.batches) {
      let values: unknown[][] | undefined;
      while (picked.length < rows.length && rows[picked.length]! < start + batch.length) {
        values ??= columns.map((column) => batch.values(column));
        const offset = rows[picked.length]! - start;
        picked.push(values.map((column) => column[offset]));
      }
      start += batch.length;
    }
    return picked;
  }
}
