// The types of a table's columns, from values as people write them. What could be read two ways stays text.
import { quoteText } from "../../engines/duckdb/quote.js";
import { BIGINT, BOOLEAN, DATE, type DataType, DOUBLE, INT, STRING, TIMESTAMP } from "../../sql/types.js";
import { firstFitting, type Reader } from "../csv/inference.js";
import { where } from "../csv/values.js";
import { notify } from "../errors.js";
import type { Options } from "../options.js";
import type { Context } from "../source.js";
import { isoTimestampSql, patternSql, strptimeSql } from "../text/dates.js";
import { axisOf } from "./coordinates.js";

/** Words that stand for a missing value among numbers or dates. In a text column they stay: NA is Namibia. */
const MISSING_WORDS = "na n/a null nan - \\n #n/a #div/0! #value! #ref! #num! #name? #null!".split(" ");
export const MISSING = `(${MISSING_WORDS.map(quoteText)})`;
export const isMissing = (text: string): boolean => MISSING_WORDS.includes(text.toLowerCase());
const OCTET = "(25[0-5]|2[0-4]\\d|1?\\d?\\d)";
const SPACES = " \u00a0\u202f'’";
const TIMES = ["%H:%M", "%H:%M:%S", "%H:%M:%S.%n", "%I:%M %p", "%I:%M:%S %p"];
const DATE_LIKE = /^\w+[-/. ]+\w+[-/., ]+\d/;
const NUMBER_LIKE = /^[+\-−]?([\d.,]|inf)[^/:]*$/i;
const MONTH_NAMED = ["%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"];

interface Candidate extends Reader {
  readonly mark?: "." | "," | undefined;
  /** Set where the values fit two readings. */
  readonly doubt?: "decimal" | "order" | "century";
}

const signed = (text: string): string => `replace(${text}, '−', '-')`;

function whole(type: DataType): Candidate {
  return {
    type,
    resembles: /^[+\-−]?\d+$/,
    parse: (text) => where(signed(text), "[+-]?(0|[1-9]\\d*)", `TRY_CAST(${signed(text)} AS ${type.kind})`),
  };
}

const groupingFor = (mark: "." | ","): string => (mark === "." ? "," : ".") + SPACES;

function real(mark: "." | ","): Candidate {
  const [point, grouping] = [mark === "." ? "\\." : ",", groupingFor(mark)];
  // A whole number with a leading zero is a code, and one too long for a double is an identifier.
  const thousands = `[1-9]\\d{0,2}([${grouping}]\\d{3})+(${point}\\d*)?`;
  const pattern = `[+-]?(0|[1-9]\\d{0,14}|${thousands}|\\d*${point}\\d+([eE][+-]?\\d+)?|[1-9]\\d*${point}|[1-9][eE][+-]\\d+|[Ii]nf(inity)?)`;
  const plain = (text: string): string => `translate(${signed(text)}, '${mark}${grouping.replace("'", "''")}', '.')`;
  const general = (text: string): string => where(signed(text), pattern, `TRY_CAST(${plain(text)} AS DOUBLE)`);
  const usual = (text: string): string =>
    where(text, `-?\\d+${point}\\d+`, `CAST(replace(${text}, ',', '.') AS DOUBLE)`);
  const parse = (text: string): string => `coalesce(${usual(text)}, ${general(text)})`;
  return { type: DOUBLE, mark, resembles: NUMBER_LIKE, parse };
}

/** Whole numbers whose thousands are grouped, where the decimal mark is `mark`. */
function grouped(type: DataType, mark: "." | ","): Candidate {
  const grouping = groupingFor(mark);
  const plain = (text: string): string => `translate(${signed(text)}, ${quoteText(grouping)}, '')`;
  const pattern = `[+-]?(0|[1-9]\\d*|[1-9]\\d{0,2}([${grouping}]\\d{3})+)`;
  const parse = (text: string): string => where(signed(text), pattern, `TRY_CAST(${plain(text)} AS ${type.kind})`);
  return { type, mark, resembles: NUMBER_LIKE, parse };
}

function both(first: Candidate, second: Candidate, doubt: Candidate["doubt"]): Candidate {
  return {
    type: STRING,
    doubt,
    resembles: first.resembles,
    parse: (text) => `CASE WHEN (${second.parse(text)}) IS NOT NULL THEN ${first.parse(text)} END`,
  };
}

/** Dates, and then dates that may have times. `pattern` must match the date, once its separators are spaces. */
function dated(pattern: string, formats: readonly string[]): Candidate[] {
  const spaced = (text: string): string =>
    `regexp_replace(${text}, '^(\\w+)[-/. ]+(\\w+)[-/., ]+(\\w+)[, ]*', '\\1 \\2 \\3 ')`;
  const parser = (rest: string, all: readonly string[]) => (text: string) =>
    where(spaced(text), `${pattern} ${rest}`, strptimeSql(`rtrim(${spaced(text)})`, all));
  const withTimes = [...formats, ...formats.flatMap((format) => TIMES.map((time) => `${format} ${time}`))];
  return [
    { type: DATE, parse: (text) => `CAST(${parser("", formats)(text)} AS DATE)` },
    { type: TIMESTAMP, parse: parser(".*", withTimes) },
  ];
}

function dateCandidates(options: Options): Candidate[] {
  const given = (
    [
      [DATE, "dateFormat"],
      [TIMESTAMP, "timestampFormat"],
    ] as const
  ).flatMap(([type, option]): Candidate[] => {
    const pattern = options.text(option);
    const actual = /[Hhms]/.test(pattern ?? "") ? TIMESTAMP : type;
    return pattern ? [{ type: actual, parse: (text) => `CAST(${patternSql(text, pattern)} AS ${actual.kind})` }] : [];
  });
  const [dayFirst, monthFirst] = ["%d %m %Y", "%m %d %Y"].map((format) =>
    dated("\\d\\d? \\d\\d? \\d{4}", [format]),
  ) as [Candidate[], Candidate[]];
  // Only those who put the day first write it with points.
  const dotted = dayFirst.map(({ type, parse }) => ({
    type,
    parse: (text: string) => where(text, "\\d+\\. ?\\d+\\..*", parse(text)),
  }));
  const shortYear = (text: string): string =>
    where(text, "\\d\\d?(/\\d\\d?/|-(\\d\\d?|[A-Za-z]{3})-)\\d\\d( \\d.*)?|\\d\\d\\.\\d\\d\\.\\d\\d", text);
  const [yearFirst, yearFirstTimed] = dated("\\d{4} \\d\\d? \\d\\d?", ["%Y %m %d"]);
  return [
    ...given,
    yearFirst!,
    { type: TIMESTAMP, parse: isoTimestampSql },
    yearFirstTimed!,
    ...dotted,
    both(dayFirst[1]!, monthFirst[1]!, "order"),
    ...dayFirst,
    ...monthFirst,
    ...dated("(\\d\\d? [A-Za-z]+|[A-Za-z]+ \\d\\d?) \\d{4}", MONTH_NAMED),
    { type: STRING, doubt: "century", parse: shortYear },
  ];
}

const DOUBTS = {
  decimal:
    'has numbers whose mark may be decimal or group thousands, so it stays text. Set the option decimal to "." or ",".',
  order:
    'has dates that may be day-first or month-first, so it stays text. Set the option dateFormat, such as "dd/MM/yyyy".',
  century: 'has dates with two-digit years, so it stays text. Set the option dateFormat, such as "dd/MM/yy".',
};

export interface TextColumn {
  readonly name: string;
  /** SQL for the trimmed text, which is NULL where the cell is empty. */
  readonly text: string;
}

/** `origin` suggests the decimal mark where the values do not settle it. */
export async function typedColumns(
  from: string,
  columns: readonly TextColumn[],
  origin: "workbook" | "semicolons" | "text",
  path: string,
  context: Context,
): Promise<{ type: DataType; sql: string }[]> {
  const { options } = context;
  const stated = options.text("decimal") === undefined ? undefined : options.choice("decimal", [".", ","], ".");
  const [point, comma] = [real("."), real(",")];
  const wholes = (mark: "." | ","): Candidate[] => [INT, BIGINT].map((type) => grouped(type, mark));
  // Spaces and apostrophes group thousands under either mark, and so settle nothing.
  const spaced = wholes(".").map((reader) => ({
    ...reader,
    mark: undefined,
    parse: (text: string) => where(text, "[^.,]*", reader.parse(text)),
  }));
  const address: Candidate = {
    type: STRING,
    resembles: /^\d+(\.\d+){3}$/,
    parse: (text) => where(text, `${OCTET}(\\.${OCTET}){3}`, text),
  };
  const reals = stated
    ? [...wholes(stated), real(stated)]
    : [...spaced, address, both(point, comma, "decimal"), ...wholes("."), ...wholes(","), point, comma];
  const truth: Candidate = {
    type: BOOLEAN,
    resembles: /^[tf]/i,
    parse: (text) => `CASE lower(${text}) WHEN 'true' THEN true WHEN 'false' THEN false END`,
  };
  const dates = dateCandidates(options);
  // Digits without separators, such as 20240131, are a date only if a given pattern says so.
  const patterns = dates.splice(0, ["dateFormat", "timestampFormat"].filter((option) => options.text(option)).length);
  const readers: Candidate[] = options.flag("inferSchema", true)
    ? [
        ...patterns,
        whole(INT),
        whole(BIGINT),
        ...reals,
        truth,
        ...dates.map((date) => ({ ...date, resembles: DATE_LIKE })),
      ]
    : [];
  const present = ({ text }: TextColumn): string =>
    `CASE WHEN strlen(${text}) > 7 THEN ${text} WHEN lower(${text}) NOT IN ${MISSING} THEN ${text} END`;
  const found = await firstFitting(
    from,
    columns.map((column) => ({ text: present(column), readers })),
    context,
  );
  const marks = new Set(found.flatMap((reader) => reader?.mark ?? []));

  const settle = async (column: TextColumn): Promise<Candidate | undefined> => {
    const used = `list(DISTINCT regexp_extract(${present(column)}, '[.,]')) FILTER (regexp_matches(${present(column)}, '[.,]'))`;
    const own = ((await context.engine.rows(`SELECT ${used} AS own FROM (${from})`, context.run))[0]!.own ?? [
      ".",
    ]) as string[];
    // Degrees have no thousands, and nor have a workbook's own numbers.
    const isOwn = own.length === 1 && (axisOf(column.name)?.degrees || (own[0] === "." && origin === "workbook"));
    const likely = origin === "semicolons" ? "," : ".";
    const mark = isOwn ? own[0] : marks.size === 1 ? [...marks][0] : own.join() === likely ? likely : undefined;
    if (mark !== "." && mark !== ",") return undefined;
    const fitting = [...wholes(mark), real(mark)];
    return (await firstFitting(from, [{ text: present(column), readers: fitting }], context))[0];
  };
  const typed = [];
  for (const [i, column] of columns.entries()) {
    const reader = (found[i]?.doubt === "decimal" && (await settle(column))) || found[i];
    if (reader?.doubt) notify(path, `the column ${column.name} ${DOUBTS[reader.doubt]}`);
    typed.push(
      !reader || reader.type === STRING
        ? { type: STRING, sql: column.text }
        : { type: reader.type, sql: reader.parse(column.text) },
    );
  }
  return typed;
}
