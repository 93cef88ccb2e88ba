// The columns that `name=value` folders add to their files' rows.
import { typeSql } from "../engines/duckdb/physical.js";
import { quoteText } from "../engines/duckdb/quote.js";
import type { ScanHints } from "../sql/plan.js";
import { BIGINT, DATE, type DataType, DOUBLE, type Field, INT, isIntegral, STRING, TIMESTAMP } from "../sql/types.js";
import { unreadable } from "./errors.js";
import { type Comparison, comparisons } from "./filters.js";
import { indexOfField } from "./rows.js";
import type { Context } from "./source.js";
import type { InputFile } from "./storage/input-file.js";

export interface PartitionColumn extends Field {
  /** One for each file. */
  readonly values: readonly (string | null)[];
}

const isWhole = (text: string, bits: number): boolean =>
  /^[+-]?\d+$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);
const isDay = (text: string): boolean =>
  /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.slice(0, 10) === text;

const INFERRED: readonly (readonly [DataType, (text: string) => boolean])[] = [
  [INT, (text) => isWhole(text, 32)],
  [BIGINT, (text) => isWhole(text, 64)],
  [DOUBLE, (text) => /^[+-]?(\d{1,15}|\d*\.\d+(e[+-]?\d+)?)$/i.test(text)],
  [DATE, isDay],
  [TIMESTAMP, (text) => isDay(text.replace(/ ([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?$/, ""))],
];

function inferType(values: readonly (string | null)[]): DataType {
  const present = [...new Set(values)].filter((value) => value !== null);
  return (present.length > 0 && INFERRED.find(([, fits]) => present.every(fits))?.[0]) || STRING;
}

/** A column takes its type from `declared` if it is there, and else from its values. */
export function partitionColumns(files: readonly InputFile[], declared: readonly Field[]): PartitionColumn[] {
  const layout = (file: InputFile): string => file.partition.map(([name]) => name.toLowerCase()).join("/");
  const [first] = files;
  const odd = files.find((file) => layout(file) !== layout(first!));
  if (odd) {
    const cause = `its partition folders (${layout(odd) || "none"}) differ from those of ${first!.name} (${layout(first!) || "none"}).`;
    throw unreadable(odd.path, `${cause} Load them apart, or set the option recursiveFileLookup.`);
  }
  return (first?.partition ?? []).map(([name], level) => {
    const values = files.map((file) => file.partition[level]![1]);
    return { name, values, type: declared[indexOfField(declared, name)]?.type ?? inferType(values) };
  });
}

/** The column's value, in a query whose column `file` numbers the files from 0. */
export function partitionSql({ values, type }: PartitionColumn): string {
  const list = values.map((value) => (value === null ? "NULL" : quoteText(value)));
  return `CAST([${list}] AS ${typeSql(type)}[])[file + 1]`;
}

function mayHold(text: string, type: DataType, { operator, values }: Comparison): boolean {
  if (type.kind === "string") return operator !== "=" || values.includes(text);
  const own = isIntegral(type) ? Number(text) : type.kind === "date" ? Date.parse(text) : Number.NaN;
  if (!Number.isSafeInteger(own)) return true;
  const sign = (value: unknown): string => (own < Number(value) ? "<" : own > Number(value) ? ">" : "=");
  return values.some((value) => operator.includes(sign(value)));
}

/** Those of the file `numbers` whose partition values may pass the filters. `offset` is the first column's index. */
export async function prunePartitions(
  numbers: readonly number[],
  { columns, offset }: { columns: readonly PartitionColumn[]; offset: number },
  hints: ScanHints,
  context: Context,
): Promise<readonly number[]> {
  let kept = numbers;
  for (const [i, { values, type }] of columns.entries()) {
    const attribute = hints.columns[offset + i];
    for (const comparison of attribute ? await comparisons(hints.filters, attribute, context) : []) {
      kept = kept.filter((file) => values[file] !== null && mayHold(values[file]!, type, comparison));
    }
  }
  return kept;
}
