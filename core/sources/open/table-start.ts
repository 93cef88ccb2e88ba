// Tells a table's title lines, header and line of units from its data.
import type { CsvRecord } from "../csv/tokenizer.js";
import { unreadable } from "../errors.js";
import type { Options } from "../options.js";
import { WKT_START } from "./geometry-text.js";
import { isMissing } from "./missing.js";
import { commonest, filled } from "./sniff.js";

const MOST_TITLE_LINES = 50;
const NUMBER_OR_DATE = /^[+\-−]?[.,]?\d[\d.,/:\-+ TZe]*$/;

const isValue = (text: string | null | undefined): boolean =>
  NUMBER_OR_DATE.test(text?.trim() ?? "") ||
  WKT_START.test(text ?? "") ||
  /^(true|false|[\da-f]{42,})$/i.test(text ?? "");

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

/** Whether the record's numbers are two or more rising years above values that are not, as in a table of statistics. */
function listsYears(record: CsvRecord, below: readonly CsvRecord[]): boolean {
  const values = filled(record).filter(isValue);
  if (values.length < 2 || !values.every((year, i) => /^(19|20)\d\d$/.test(year) && year > (values[i - 1] ?? "")))
    return false;
  const beneath = below.flatMap(({ fields }) => fields.filter((cell, i) => isValue(record.fields[i]) && isValue(cell)));
  return beneath.filter((cell) => /^\s*(1\d|20)\d\d\s*$/.test(cell!)).length < beneath.length / 2;
}

function looksLikeHeader(first: CsvRecord, below: readonly CsvRecord[]): boolean {
  const isName = (cell: string | null): boolean =>
    /\p{L}/u.test(cell ?? "") && !isValue(cell) && !isMissing(cell!.trim());
  return !first.fields.some(isValue) || first.fields.some((cell, i) => isName(cell) && isTyped(below, i));
}

interface TableStart {
  readonly header: CsvRecord | undefined;
  /** Whether nothing but its years marks the header as one. */
  readonly hasYears: boolean;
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
  const [top, below] = [records[candidate]!, records.slice(candidate + 1)];
  const hasNames = looksLikeHeader(top, below);
  const hasYears = !hasNames && options.text("header") === undefined && listsYears(top, below);
  const hasHeader = options.flag("header", hasNames || hasYears);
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
    hasYears,
    title: records.slice(0, start),
    units,
    lastSkippedLine: (units ?? first).line - (hasHeader ? 0 : 1),
    width,
  };
}
