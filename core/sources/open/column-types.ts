// The types of a table's columns, from values as people write them. What could be read two ways stays text.
import { BOOLEAN, type DataType, STRING } from "../../sql/types.js";
import { firstFitting, SAMPLE_ROWS } from "../csv/inference.js";
import { excerpt, notify } from "../errors.js";
import type { Context } from "../source.js";
import { axisOf } from "./coordinates.js";
import { dateForms, givenDateForms } from "./date-forms.js";
import type { DecimalMark, Form } from "./forms.js";
import { presentSql } from "./missing.js";
import { numberForms, real } from "./number-forms.js";

const DOUBTS = {
  decimal:
    'has numbers whose mark may be decimal or group thousands, so it stays text. Set the option decimal to "." or ",".',
  order:
    'has dates that may be day-first or month-first, so it stays text. Set the option dateFormat, such as "dd/MM/yyyy".',
  century: 'has dates with two-digit years, so it stays text. Set the option dateFormat, such as "dd/MM/yy".',
};

/** A column is meant to hold numbers if this share of its first values look like them. */
const MOSTLY = 2 / 3;
/** A number, perhaps with a currency, a percent sign or an accountant's minus. */
const AMOUNT = String.raw`'[-+−(]?[$€£¥]? ?-?\p{Nd}[\p{Nd}.,．]* ?[%€)-]?'`;
/** Digits that are text on purpose: a code, a long identifier, a version or an address. */
const CODE = String.raw`'0\d+|\d{16,}|\d+(\.\d+)+\.\d\d?|\d+(\.\d+){3}'`;

const TRUTH: Form = {
  type: BOOLEAN,
  resembles: /^[tf]/i,
  parse: (text) => `CASE lower(${text}) WHEN 'true' THEN true WHEN 'false' THEN false END`,
};

interface TextColumn {
  readonly name: string;
  /** SQL for the trimmed text, which is NULL where the cell is empty. */
  readonly text: string;
}

interface TextTable {
  readonly path: string;
  /** The query that the columns' SQL selects from. */
  readonly from: string;
  readonly columns: readonly TextColumn[];
  /** It suggests the decimal mark where the values do not settle it. */
  readonly origin: "workbook" | "semicolons" | "text";
}

const present = ({ text }: TextColumn): string => presentSql(text);

const likelyMark = ({ origin }: TextTable): DecimalMark => (origin === "semicolons" ? "," : ".");

/** The form of a column that fits either mark, if its name, its table or the `proven` mark of the others decides. */
async function settledForm(
  column: TextColumn,
  table: TextTable,
  proven: DecimalMark | undefined,
  context: Context,
): Promise<Form | undefined> {
  const text = present(column);
  const used = `list(DISTINCT regexp_extract(${text}, '[.,]')) FILTER (regexp_matches(${text}, '[.,]'))`;
  const [row] = await context.engine.rows(`SELECT ${used} AS marks FROM (${table.from})`, context.run);
  const marks = (row!.marks ?? ["."]) as DecimalMark[];
  const own = marks.length === 1 ? marks[0] : undefined;
  // Degrees have no thousands, and nor have a workbook's own numbers.
  const isSure = own && (axisOf(column.name)?.degrees || (own === "." && table.origin === "workbook"));
  const mark = isSure ? own : (proven ?? (own === likelyMark(table) ? own : undefined));
  return mark && (await firstFitting(table.from, [{ text, readers: numberForms(mark) }], context))[0];
}

/** Text sorts and adds up otherwise than numbers do, so the value that keeps a column of numbers as text is named. */
async function reportSpoilt({ path, from, columns }: TextTable, mark: DecimalMark, context: Context): Promise<void> {
  if (columns.length === 0) return;
  const { engine, run } = context;
  const meant = columns
    .map(present)
    .map(
      (text) =>
        `avg(regexp_full_match(${text}, ${AMOUNT})::INTEGER) >= ${MOSTLY} AND NOT bool_or(regexp_full_match(${text}, ${CODE}))`,
    );
  const [row] = await engine.rows(`SELECT [${meant}] AS meant FROM (FROM (${from}) LIMIT ${SAMPLE_ROWS})`, run);
  for (const column of columns.filter((_, i) => (row!.meant as unknown[])[i])) {
    const [odd] = await engine.rows(
      `SELECT v FROM (SELECT ${present(column)} AS v FROM (${from})) WHERE v IS NOT NULL AND (${real(mark).parse("v")}) IS NULL LIMIT 1`,
      run,
    );
    if (!odd) continue;
    const fix = "Mend such values, or name a word for no value in the option nullValue.";
    notify(path, `the column ${column.name} stays text, because ${excerpt(String(odd.v))} is no number. ${fix}`);
  }
}

export async function typedColumns(table: TextTable, context: Context): Promise<{ type: DataType; sql: string }[]> {
  const { path, from, columns } = table;
  const { options } = context;
  const asText = ({ text }: TextColumn): { type: DataType; sql: string } => ({ type: STRING, sql: text });
  if (!options.flag("inferSchema", true)) return columns.map(asText);
  const stated = options.text("decimal") === undefined ? undefined : options.choice("decimal", [".", ","], ".");
  // Digits without separators, such as 20240131, are a date only if a given pattern says so.
  const readers = [...givenDateForms(options), ...numberForms(stated), TRUTH, ...dateForms()];
  const found = await firstFitting(
    from,
    columns.map((column) => ({ text: present(column), readers })),
    context,
  );
  const marks = [...new Set(found.flatMap((form) => form?.mark ?? []))];
  const proven = marks.length === 1 ? marks[0] : undefined;
  // Coordinates in degrees are given a second reading, with a message of their own.
  const unread = columns.filter(({ name }, i) => !found[i] && !axisOf(name)?.degrees);
  await reportSpoilt({ ...table, columns: unread }, stated ?? proven ?? likelyMark(table), context);

  const typed = [];
  for (const [i, column] of columns.entries()) {
    const form = (found[i]?.doubt === "decimal" && (await settledForm(column, table, proven, context))) || found[i];
    if (form?.doubt) notify(path, `the column ${column.name} ${DOUBTS[form.doubt]}`);
    typed.push(!form || form.type === STRING ? asText(column) : { type: form.type, sql: form.parse(column.text) });
  }
  return typed;
}
