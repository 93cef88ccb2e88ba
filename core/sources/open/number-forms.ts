// Numbers as people write them: with either decimal mark, and with their thousands grouped.
import { quoteText } from "../../engines/duckdb/quote.js";
import { BIGINT, type DataType, DOUBLE, INT, STRING } from "../../sql/types.js";
import { where } from "../csv/values.js";
import { both, type DecimalMark, type Form } from "./forms.js";

const OCTET = "(25[0-5]|2[0-4]\\d|1?\\d?\\d)";
const SPACES = " \u00a0\u202f'’";
const NUMBER_LIKE = /^[+\-−]?([\d.,]|inf)[^/:]*$/i;

const signed = (text: string): string => `replace(${text}, '−', '-')`;

function whole(type: DataType): Form {
  return {
    type,
    resembles: /^[+\-−]?\d+$/,
    parse: (text) => where(signed(text), "[+-]?(0|[1-9]\\d*)", `TRY_CAST(${signed(text)} AS ${type.kind})`),
  };
}

const groupingFor = (mark: DecimalMark): string => (mark === "." ? "," : ".") + SPACES;

export function real(mark: DecimalMark): Form {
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
function grouped(type: DataType, mark: DecimalMark): Form {
  const grouping = groupingFor(mark);
  const plain = (text: string): string => `translate(${signed(text)}, ${quoteText(grouping)}, '')`;
  const pattern = `[+-]?(0|[1-9]\\d*|[1-9]\\d{0,2}([${grouping}]\\d{3})+)`;
  const parse = (text: string): string => where(signed(text), pattern, `TRY_CAST(${plain(text)} AS ${type.kind})`);
  return { type, mark, resembles: NUMBER_LIKE, parse };
}

const wholes = (mark: DecimalMark): Form[] => [INT, BIGINT].map((type) => grouped(type, mark));

/** In order of preference. Without a `stated` mark, the values must settle it. */
export function numberForms(stated: DecimalMark | undefined): Form[] {
  const plain = [whole(INT), whole(BIGINT)];
  if (stated) return [...plain, ...wholes(stated), real(stated)];
  // Spaces and apostrophes group thousands under either mark, and so settle nothing.
  const spaced = wholes(".").map((form) => ({
    ...form,
    mark: undefined,
    parse: (text: string) => where(text, "[^.,]*", form.parse(text)),
  }));
  const address: Form = {
    type: STRING,
    resembles: /^\d+(\.\d+){3}$/,
    parse: (text) => where(text, `${OCTET}(\\.${OCTET}){3}`, text),
  };
  const [point, comma] = [real("."), real(",")];
  return [...plain, ...spaced, address, both(point, comma, "decimal"), ...wholes("."), ...wholes(","), point, comma];
}
