// `format("csv")`: Spark's options, names and inference.
import { quoteText } from "../../engines/duckdb/quote.js";
import { type DataType, decimal, type Field, STRING, typeName } from "../../sql/types.js";
import { mapSome } from "../concurrency.js";
import { excerpt, notify, SourceError, unreadable } from "../errors.js";
import type { FileFormat } from "../file-source.js";
import type { Options } from "../options.js";
import type { Reading } from "../source.js";
import type { InputFile } from "../storage/input-file.js";
import { openText, type TextFile, textOf } from "../text/encoding.js";
import { corruptColumnOf, modeOf } from "../text/modes.js";
import { cellFileOf, cellsSql } from "./cells.js";
import { type Dialect, dialectOf } from "./dialect.js";
import { firstFitting } from "./inference.js";
import { type CsvRecord, recordsOf } from "./tokenizer.js";
import { inferredReaders, parseSql } from "./values.js";

const MOST_COLUMNS = 20_480;

async function firstRecord(source: TextFile, dialect: Dialect): Promise<CsvRecord | undefined> {
  for await (const [record] of recordsOf(textOf(source), dialect, source.file.path)) if (record) return record;
  return undefined;
}

/** As in Spark, a blank name becomes `_c3`, and a repeated one gains its position. */
function headerNames(header: readonly (string | null)[]): string[] {
  const counts = new Map<string | undefined, number>();
  for (const name of header) counts.set(name?.toLowerCase(), (counts.get(name?.toLowerCase()) ?? 0) + 1);
  return header.map((name, i) => (!name ? `_c${i}` : counts.get(name.toLowerCase())! > 1 ? `${name}${i}` : name));
}

export function checkWidth(width: number, file: InputFile): void {
  const limit = file.context.options.integer("maxColumns", MOST_COLUMNS);
  if (width > limit) throw unreadable(file.path, `it has ${width} columns; the limit is ${limit} (option maxColumns).`);
}

function checkHeader(file: InputFile, header: CsvRecord, names: readonly string[], { options, schema }: Reading): void {
  const found = headerNames(header.fields).join(", ");
  if (found.toLowerCase() === names.join(", ").toLowerCase()) return;
  const difference = `its header is ${excerpt(found)}, where ${excerpt(names.join(", "))} was expected.`;
  if (!options.flag("enforceSchema", true)) throw unreadable(file.path, difference, `line ${header.line}`);
  if (!schema) notify(file.path, `${difference} Columns are matched by position; enforceSchema = false refuses this.`);
}

const textSql = (i: number, options: Options): string => {
  const [empty, missing] = [options.text("emptyValue"), options.text("nullValue") ?? ""];
  const text = empty ? `CASE c${i} WHEN '' THEN ${quoteText(empty)} ELSE c${i} END` : `c${i}`;
  return `nullif(${text}, ${quoteText(missing)})`;
};

async function inferTypes(from: string, width: number, reading: Reading): Promise<DataType[]> {
  const readers = inferredReaders(reading.options);
  const columns = Array.from({ length: width }, (_, i) => ({ text: textSql(i, reading.options), readers }));
  return mapSome(await firstFitting(from, columns, reading), async (reader, i) => {
    if (reader?.type.kind !== "decimal") return reader?.type ?? STRING;
    const digits = `max(length(ltrim(${columns[i]!.text}, '+-0')))`;
    const [row] = await reading.engine.rows(`SELECT ${digits} AS digits FROM (${from})`, reading.run);
    return decimal(Number(row!.digits), 0);
  });
}

/** The select list and filter that apply `fields` and the option `mode` to the cells. */
function typedSql(
  fields: readonly Field[],
  corrupt: number,
  options: Options,
): { items: string[]; malformed: string[]; keep: string } {
  const data = fields.filter((_, i) => i !== corrupt);
  const items = data.map(({ type }, i) => parseSql(textSql(i, options), type, options));
  const malformed = items.map((value, i) => `(${textSql(i, options)} IS NOT NULL AND (${value}) IS NULL)`);
  const bad = `ragged IS NOT NULL OR list_bool_or([${malformed}])`;
  if (corrupt >= 0) {
    const joined = `concat_ws(${quoteText(dialectOf(options).separator)}, ${data.map((_, i) => `coalesce(c${i}, '')`)})`;
    items.splice(corrupt, 0, `CASE WHEN ${bad} THEN coalesce(ragged, ${joined}) END`);
  }
  return { items, malformed, keep: modeOf(options) === "DROPMALFORMED" ? `NOT (${bad})` : "true" };
}

export const csvFormat: FileFormat = {
  name: "csv",
  async read(files, reading) {
    const { options, schema, engine, run } = reading;
    const [dialect, header, mode] = [dialectOf(options), options.flag("header"), modeOf(options) ?? "PERMISSIVE"];
    const sources = await mapSome(files, (file) => openText(file));
    const firsts = await mapSome(sources, (source) => firstRecord(source, dialect));
    const first = firsts.find((record) => record !== undefined);
    if (!first && !schema) throw unreadable(files[0]!.path, "it is empty, so its columns are unknown. Give a schema.");

    const corrupt = schema?.findIndex(({ name }) => name === corruptColumnOf(options)) ?? -1;
    const declared = schema?.filter((_, i) => i !== corrupt);
    const names = declared?.map(({ name }) => name) ?? headerNames(first!.fields.map((name) => (header ? name : null)));
    const width = names.length;
    if (width === 0) throw new SourceError("The schema leaves no column to read from the CSV files.");
    checkWidth(width, files[0]!);
    if (!schema && width === 1 && /[;\t|]|^sep=/.test(first!.raw) && options.text("sep", "delimiter") === undefined) {
      notify(files[0]!.path, "has one column when split at commas. Set the option sep, or use sedona.open to find it.");
    }

    const cellFiles = await mapSome(sources, (source, i) => {
      if (header && firsts[i]) checkHeader(source.file, firsts[i], names, reading);
      const headerLine = (header && firsts[i]?.line) || 0;
      let told = mode === "DROPMALFORMED" || corrupt >= 0;
      const onRagged = ({ fields, line, ended }: CsvRecord): void => {
        const count = `${fields.length} fields where ${width} were expected`;
        if (mode === "FAILFAST") throw unreadable(source.file.path, `it has ${count}.`, `line ${line}`);
        const cutShort = !ended && fields.length < width;
        if (told || !(cutShort || (!schema && fields.slice(width).some(Boolean)))) return;
        told = true;
        notify(
          source.file.path,
          `line ${line} has ${count}. ${cutShort ? "Is the file truncated?" : "The rest are dropped, as in Spark. A schema can name more columns, and sedona.open passes over a title."}`,
        );
      };
      const exact = mode !== "PERMISSIVE" || corrupt >= 0;
      return cellFileOf(source, { dialect, width, headerLine, lastSkippedLine: headerLine, onRagged, exact });
    });

    const everything = cellsSql(cellFiles, [...files.keys()], width);
    const types = !schema && options.flag("inferSchema") ? await inferTypes(everything, width, reading) : [];
    const fields = schema ?? names.map((name, i) => ({ name, type: types[i] ?? STRING }));
    const { items, malformed, keep } = typedSql(fields, corrupt, options);
    if (declared && mode === "FAILFAST") {
      const find = `SELECT list_position([${malformed}], true) - 1 AS i, [${names.map((_, i) => `c${i}`)}][i + 1] AS text, file`;
      const [bad] = await engine.rows(`${find} FROM (${everything}) WHERE i IS NOT NULL LIMIT 1`, run);
      const field = bad && declared[Number(bad.i)];
      if (field)
        throw unreadable(
          files[Number(bad.file)]!.path,
          `${excerpt(String(bad.text))} is not of type ${typeName(field.type)}.`,
          `column ${field.name}`,
        );
    }
    return {
      fields,
      inPlace: true,
      scan: (chosen) => `SELECT ${items}, file FROM (${cellsSql(cellFiles, chosen, width)}) WHERE ${keep}`,
    };
  },
};
