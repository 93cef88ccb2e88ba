// Dates and times as people write them.
import { DATE, STRING, TIMESTAMP } from "../../sql/types.js";
import { where } from "../csv/values.js";
import type { Options } from "../options.js";
import { isoTimestampSql, patternSql, strptimeSql } from "../text/dates.js";
import { both, type Form } from "./forms.js";

const TIMES = ["%H:%M", "%H:%M:%S", "%H:%M:%S.%n", "%I:%M %p", "%I:%M:%S %p"];
const DATE_LIKE = /^\w+[-/. ]+\w+[-/., ]+\d/;
const MONTH_NAMED = ["%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"];

/** Dates, and then dates that may have times. `pattern` must match the date, once its separators are spaces. */
function dated(pattern: string, formats: readonly string[]): Form[] {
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

/** The forms that the options name. */
export function givenDateForms(options: Options): Form[] {
  return (
    [
      [DATE, "dateFormat"],
      [TIMESTAMP, "timestampFormat"],
    ] as const
  ).flatMap(([type, option]): Form[] => {
    const pattern = options.text(option);
    const actual = /[Hhms]/.test(pattern ?? "") ? TIMESTAMP : type;
    return pattern ? [{ type: actual, parse: (text) => `CAST(${patternSql(text, pattern)} AS ${actual.kind})` }] : [];
  });
}

/** In order of preference. */
export function dateForms(): Form[] {
  const [dayFirst, monthFirst] = ["%d %m %Y", "%m %d %Y"].map((format) =>
    dated("\\d\\d? \\d\\d? \\d{4}", [format]),
  ) as [Form[], Form[]];
  // Only those who put the day first write it with points.
  const dotted = dayFirst.map(({ type, parse }) => ({
    type,
    parse: (text: string) => where(text, "\\d+\\. ?\\d+\\..*", parse(text)),
  }));
  const shortYear = (text: string): string =>
    where(text, "\\d\\d?(/\\d\\d?/|-(\\d\\d?|[A-Za-z]{3})-)\\d\\d( \\d.*)?|\\d\\d\\.\\d\\d\\.\\d\\d", text);
  const [yearFirst, yearFirstTimed] = dated("\\d{4} \\d\\d? \\d\\d?", ["%Y %m %d"]);
  const forms: Form[] = [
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
  return forms.map((form) => ({ ...form, resembles: DATE_LIKE }));
}
