// Works out, from the start of a table, its separator, its title lines and its header.

import { type Dialect, dialectOf } from "../csv/dialect.js";
import { type CsvRecord, CsvTokenizer } from "../csv/tokenizer.js";
import { unreadable } from "../errors.js";
import type { Options } from "../options.js";
import { isMissing } from "./column-types.js";
import { WKT_START } from "./geometry-text.js";

const SEPARATORS = [",", ";", "\t", "|"];
const SAMPLE_RECORDS = 2000;
const MOST_TITLE_LINES = 50;
const NUMBER_OR_DATE = /^[+\-−]?[.,]?\d[\d.,/:\-+ TZe]*$/;

const filled = ({ fields }: CsvRecord): string[] => fields.flatMap((field) => field?.trim() || []);
const isValue = (text: string | null | undefined): boolean =>
  NUMBER_OR_DATE.test(text?.trim() ?? "") ||
  WKT_START.test(text ?? "") ||
  /^(true|false|[\da-f]{42,})$/i.test(text ?? "");

function commonest(values: readonly number[]): { value: number; share: number } {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [value, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { value, share: count / (values.length || 1) };
}

/** Prefers the dialect that gives most records the same width, and that does not cut through quotes or brackets. */
function scoreOf(records: readonly CsvRecord[], strayQuote: boolean): number {
  const { value: width, share } = commonest(records.map(({ fields }) => fields.length));
  const cut = (field: string | null): boolean =>
    WKT_START.test(field ?? "") && field!.split("(").length !== field!.split(")").length;
  // A shape that was cut by the separator goes on in the next field, with a coordinate or a bracket.
  const cutsShapes = records.some(({ fields }) =>
    fields.some((field, i) => cut(field) && /^\s*(\(|[-\d.]+ [-\d.])/.test(fields[i + 1] ?? "")),
  );
  if (width < 2 || cutsShapes) return strayQuote ? 0.01 : 0.02;
  const leftovers =
    records.flatMap(({ fields }) => fields).filter((field) => /[;\t|]/.test(field ?? "")).length / records.length;
  return share * (strayQuote ? 0.6 : 1) * (1 - Math.min(leftovers, 1) / 4);
}

interface Trial {
  readonly dialect: Dialect;
  readonly records: CsvRecord[];
  readonly score: number;
  readonly fault?: unknown;
}

export function sniffDialect(
  sample: { text: string; whole: boolean },
  path: string,
  options: Options,
): { dialect: Dialect; records: CsvRecord[] } {
  // Excel takes a first line such as `sep=;` for the separator.
  const stated = /^"?sep=(.)"?\s*[\r\n]/i.exec(sample.text)?.[1];
  const given = options.text("sep", "delimiter") ?? stated;
  const escapes = sample.text.includes('\\"') ? ['"', "\\"] : ['"'];
  const skipped = Math.max(options.integer("skipRows", 0), stated ? 1 : 0);
  const dialects = (given ? [given] : SEPARATORS).flatMap((sep) =>
    escapes.map((escaper) =>
      dialectOf(options.or({ sep, escape: escaper, ignoreLeadingWhiteSpace: sample.text.includes(`${sep} "`) })),
    ),
  );
  const trials = dialects.map((dialect): Trial => {
    const tokenizer = new CsvTokenizer(dialect, path);
    try {
      const all = tokenizer.push(sample.text, sample.whole).slice(0, SAMPLE_RECORDS);
      const records = all.filter((record) => record.line > skipped && filled(record).length > 0);
      return { dialect, records, score: scoreOf(records, tokenizer.sawStrayQuote) };
    } catch (error) {
      // Reading a damaged file with the wrong separator would hide the damage, so the fault stays in the running.
      const records = new CsvTokenizer(dialect, path).push(sample.text, false);
      return { dialect, records, score: scoreOf(records, false) * 0.9, fault: error };
    }
  });
  const best = trials.reduce((winner, trial) => (trial.score > winner.score ? trial : winner));
  if (best.fault) throw best.fault;
  if (best.score > 0.02 || given) return best;
  // One column. No separator may cut it, as a comma would cut WKT.
  const dialect = { ...best.dialect, separator: "\x1f" };
  const records = new CsvTokenizer(dialect, path).push(sample.text, sample.whole);
  return { dialect, records: records.filter(({ line }) => line > skipped).slice(0, SAMPLE_RECORDS) };
}

function isTyped(records: readonly CsvRecord[], column: number): boolean {
  const cells = records.map(({ fields }) => fields[column]).filter((cell) => cell?.trim());
  return cells.length > 0 && cells.filter(isValue).length >= cells.length * 0.8;
}

/** Whether the first record holds nothing but short words, each above a column of numbers or dates. */
function looksLikeUnits([first, ...below]: readonly CsvRecord[]): boolean {
  const isUnit = (cell: string | null, i: number): boolean =>
    !cell?.trim() || (cell.length <= 20 && !isValue(cell) && !/^\s*[<>≤≥~]/.test(cell) && isTyped(below, i));
  return first?.fields.every(isUnit) === true && !filled(first).every(isMissing);
}

/** Whether the record's numbers are two or more rising years, as head the columns of a table of statistics. */
function listsYears(record: CsvRecord | undefined): boolean {
  const values = record ? filled(record).filter(isValue) : [];
  return values.length > 1 && values.every((year, i) => /^(19|20)\d\d$/.test(year) && year > (values[i - 1] ?? ""));
}

function looksLikeHeader(first: CsvRecord, below: readonly CsvRecord[]): boolean {
  const isName = (cell: string | null): boolean =>
    /\p{L}/u.test(cell ?? "") && !isValue(cell) && !isMissing(cell!.trim());
  if (listsYears(first) && below.length > 0 && !below.some(listsYears)) return true;
  return !first.fields.some(isValue) || first.fields.some((cell, i) => isName(cell) && isTyped(below, i));
}

export interface TableStart {
  readonly header: CsvRecord | undefined;
  /** The records above the table. */
  readonly title: readonly CsvRecord[];
  /** A line of units beneath the header. */
  readonly units: CsvRecord | undefined;
  /** Records that start on this line or before it are not data. */
  readonly lastSkippedLine: number;
  readonly width: number;
}

export function findTable(records: readonly CsvRecord[], path: string, options: Options): TableStart {
  if (records.length === 0) throw unreadable(path, "it holds no rows.");
  const usedWidth = ({ fields }: CsvRecord): number => fields.findLastIndex((field) => field?.trim()) + 1;
  const usual = commonest(records.map(usedWidth)).value;
  const fullest = commonest(records.map((record) => filled(record).length)).value;
  const isComment = ({ raw }: CsvRecord, i: number): boolean =>
    /^#\s/.test(raw) && !(records[i + 1]?.fields.some(isValue) ?? true);
  const isFull = (record: CsvRecord, i: number): boolean => {
    const wide =
      usedWidth(record) >= usual ||
      (filled(record).length > 2 &&
        !record.fields.some(isValue) &&
        records[i + 1]?.fields.some(isValue) === true &&
        record.fields.length >= usual - 1);
    return wide && filled(record).length > fullest / 2 && !isComment(record, i);
  };
  const found = options.text("skipRows") === undefined ? records.slice(0, MOST_TITLE_LINES).findIndex(isFull) : 0;
  const candidate = Math.max(found, 0);
  const hasHeader = options.flag("header", looksLikeHeader(records[candidate]!, records.slice(candidate + 1)));
  // Without a header, only lines of plain words count as a title: a sparse row of data must not be lost.
  const start =
    hasHeader ||
    records.slice(0, candidate).every((record) => filled(record).length === 1 && !record.fields.some(isValue))
      ? candidate
      : 0;
  const first = records[start]!;
  const units =
    hasHeader && options.text("skipRows") === undefined && looksLikeUnits(records.slice(start + 1))
      ? records[start + 1]
      : undefined;
  // An unnamed column counts if it holds values, but a row that alone runs past the header is an error to report.
  const limit = hasHeader ? Math.max(first.fields.length, usual) : Infinity;
  const width = Math.min(limit, Math.max(...records.slice(start).map(usedWidth)));
  return {
    header: hasHeader ? first : undefined,
    title: records.slice(0, start),
    units,
    lastSkippedLine: (units ?? first).line - (hasHeader ? 0 : 1),
    width,
  };
}
