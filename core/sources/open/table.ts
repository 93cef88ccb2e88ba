// Delimited text and Excel sheets, as `sedona.open` reads them.
import { quoteText } from "../../engines/duckdb/quote.js";
import { mapSome } from "../concurrency.js";
import { type CellFile, cellFileOf, cellsSql, copyRecords, type Layout } from "../csv/cells.js";
import { dialectOf } from "../csv/dialect.js";
import { checkWidth } from "../csv/read.js";
import type { CsvRecord } from "../csv/tokenizer.js";
import { excerpt, notify, unreadable } from "../errors.js";
import type { FileRows } from "../file-source.js";
import { freeName } from "../rows.js";
import type { Reading } from "../source.js";
import type { InputFile } from "../storage/input-file.js";
import { firstText, openText } from "../text/encoding.js";
import { typedColumns } from "./column-types.js";
import { sniffDialect } from "./sniff.js";
import { findTable } from "./table-start.js";

const SAMPLE_CHARACTERS = 2 ** 18;
const LARGEST_SAMPLE = 2 ** 26;
const ENOUGH_RECORDS = 20;
const TOTAL = /^\s*(grand total|totals?|sum|summe|gesamt)\s*:?\s*$/i;
const BLANKS = [..." \t\u00a0\ufeff"];

/** Trimming is slow and seldom needed, so the ends are looked at first. */
function trimSql(text: string): string {
  const padded = BLANKS.map(quoteText).map((blank) => `prefix(${text}, ${blank}) OR suffix(${text}, ${blank})`);
  return `CASE WHEN ${padded.join(" OR ")} THEN trim(${text}, ${quoteText(BLANKS.join(""))}) ELSE ${text} END`;
}

interface Opened {
  readonly names: readonly string[];
  readonly cells: CellFile;
  readonly separator: string;
}

function layoutOf(
  file: InputFile,
  records: readonly CsvRecord[],
  dialect: Layout["dialect"],
): { layout: Layout; names: string[] } {
  const { header, hasYears, title, units, lastSkippedLine, width } = findTable(
    records,
    file.path,
    file.context.options,
  );
  checkWidth(width, file);
  if (title.length > 0) {
    const text = excerpt(title[0]!.fields.find(Boolean) ?? "");
    notify(
      file.path,
      `passed over the title above line ${header?.line ?? lastSkippedLine + 1} (${text}). The option skipRows overrides this.`,
    );
  }
  if (hasYears)
    notify(file.path, `took the years on line ${header!.line} for column names. The option header overrides this.`);
  if (units)
    notify(
      file.path,
      `passed over line ${units.line}, which holds units and no data (${excerpt(units.fields.filter(Boolean).join(", "))}). The option skipRows = ${header!.line - 1} keeps it.`,
    );
  const total = records.slice(-1).find(({ fields }) => TOTAL.test(fields.find(Boolean) ?? ""));
  if (total)
    notify(file.path, `line ${total.line} looks like a total. It is kept as a row, so filter it out before adding up.`);
  const names: string[] = [];
  for (let i = 0; i < width; i++)
    names.push(freeName(header?.fields[i]?.replace(/\s+/g, " ").trim() || `_c${i}`, names));
  const onRagged = ({ fields, line, ended }: CsvRecord): void => {
    if (fields.slice(width).some((field) => field?.trim())) {
      const cause = `it has ${fields.length} fields, but the table has ${width} columns. Quote the value that holds the separator, or set the option sep.`;
      throw unreadable(file.path, cause, `line ${line}`);
    }
    if (!ended && fields.length < width && fields.some((field) => field?.trim())) {
      throw unreadable(
        file.path,
        `it stops after ${fields.length} of ${width} fields; the file is truncated. If it is not, end the line.`,
        `line ${line}`,
      );
    }
  };
  return { names, layout: { dialect, width, headerLine: header?.line ?? 0, lastSkippedLine, onRagged } };
}

async function openDelimited(file: InputFile): Promise<Opened> {
  const source = await openText(file);
  for (let length = SAMPLE_CHARACTERS; ; length *= 4) {
    const sample = await firstText(source, length);
    const { dialect, records } = sniffDialect(sample, file.path, file.context.options);
    if (records.length < ENOUGH_RECORDS && !sample.whole && length < LARGEST_SAMPLE) continue;
    const { layout, names } = layoutOf(file, records, dialect);
    return { names, cells: await cellFileOf(source, layout), separator: dialect.separator };
  }
}

async function openWorkbook(file: InputFile): Promise<Opened> {
  const { options } = file.context;
  const records = await (await import("./workbook.js")).openSheet(file);
  const sample: CsvRecord[] = [];
  for await (const some of records()) {
    if (sample.push(...some.filter(({ line }) => line > options.integer("skipRows", 0))) > 1000) break;
  }
  // A sheet's rows leave out their empty cells, where a line of text would have separators.
  const width = Math.max(0, ...sample.map(({ fields }) => fields.length));
  const padded = sample.map((record) => ({
    ...record,
    fields: Array.from({ length: width }, (_, i) => record.fields[i] ?? null),
  }));
  const { layout, names } = layoutOf(file, padded, dialectOf(options));
  return { names, cells: await copyRecords(records(), layout, file.context), separator: "" };
}

export async function readTables(files: readonly InputFile[], reading: Reading, workbooks: boolean): Promise<FileRows> {
  const opened = await mapSome(files, workbooks ? openWorkbook : openDelimited);
  const { names, separator } = opened[0]!;
  const odd = opened.findIndex((table) => table.names.join().toLowerCase() !== names.join().toLowerCase());
  if (odd >= 0)
    throw unreadable(files[odd]!.path, `its columns differ from those of ${files[0]!.name}. Open them apart.`);

  const missing = quoteText(reading.options.text("nullValue") ?? "");
  const trimmed = names.map((_, i) => `${trimSql(`c${i}`)} AS t${i}`);
  const values = names.map((_, i) => `CASE WHEN t${i} NOT IN ('', ${missing}) THEN t${i} END AS v${i}`);
  const columns = names.map((name, i) => ({ name, text: `v${i}` }));
  const cells = opened.map((table) => table.cells);
  // The fence of a table copied from Markdown counts as an empty row.
  const isFilled = `coalesce(${["nullif(v0, '```')", ...columns.slice(1).map(({ text }) => text)]}) IS NOT NULL`;
  const from = (numbers: readonly number[]): string =>
    `SELECT * FROM (SELECT ${values}, file FROM (SELECT ${trimmed}, file FROM (${cellsSql(cells, numbers, names.length)}))) WHERE ${isFilled}`;
  const origin = workbooks ? "workbook" : separator === ";" ? "semicolons" : "text";
  const typed = await typedColumns({ path: files[0]!.path, from: from([...files.keys()]), columns, origin }, reading);
  return {
    fields: typed.map(({ type }, i) => ({ name: names[i]!, type })),
    inPlace: true,
    scan: (chosen) => `SELECT ${typed.map(({ sql }) => sql)}, file FROM (${from(chosen)})`,
  };
}
