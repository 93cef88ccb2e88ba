// The cells of an Excel sheet as text, so that it is opened just as a CSV file is.

import { SaxesParser } from "saxes";
import { MILLIS_PER_DAY } from "../../sql/time/calendar.js";
import type { CsvRecord } from "../csv/tokenizer.js";
import { blame, notify, unreadable } from "../errors.js";
import { archiveOf } from "../storage/archive.js";
import type { InputFile } from "../storage/input-file.js";
import { openText, textOf } from "../text/encoding.js";

const MOST_COLUMNS = 16_384;
/** The built-in number formats that show a date or a time. */
const DATE_FORMATS = /^(1[4-9]|2[0-27-9]|3[0-6]|4[57]|5[0-8])$/;
/** The built-in format `[h]:mm:ss`. */
const ELAPSED_FORMAT = "46";

export const isWorkbook = ({ path }: InputFile): boolean => path.endsWith("!/xl/workbook.xml");

/** An element, as it closes. Its text is that since it or its last child opened. */
interface Element {
  readonly name: string;
  readonly parent: string | undefined;
  readonly attributes: Readonly<Record<string, string>>;
  readonly text: string;
}

async function* elementsOf(file: InputFile | undefined): AsyncGenerator<Element[]> {
  if (!file) return;
  const parser = new SaxesParser();
  const open: string[] = [];
  let [closed, text]: [Element[], string] = [[], ""];
  parser.on("opentag", ({ name }) => {
    open.push(name.slice(name.indexOf(":") + 1));
    text = "";
  });
  const append = (more: string): void => {
    text += more;
  };
  parser.on("text", append);
  parser.on("cdata", append);
  parser.on("closetag", ({ attributes }) => closed.push({ name: open.pop()!, parent: open.at(-1), attributes, text }));
  try {
    for await (const piece of textOf(await openText(file, "utf8"))) {
      parser.write(piece);
      yield closed;
      closed = [];
    }
    parser.close();
  } catch (error) {
    throw blame(error, file.path);
  }
}

async function allElements(file: InputFile | undefined): Promise<Element[]> {
  const all: Element[][] = [];
  for await (const some of elementsOf(file)) all.push(some);
  return all.flat();
}

const unescaped = (text: string): string =>
  text.replace(/_x([\dA-F]{4})_/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
/** Text in `rPh` is a reading aid, not content. */
const isContent = ({ name, parent }: Element): boolean => name === "t" && parent !== "rPh";

async function sharedStrings(file: InputFile | undefined): Promise<string[]> {
  const strings = [""];
  for await (const some of elementsOf(file)) {
    for (const element of some) {
      if (isContent(element)) strings[strings.length - 1] += unescaped(element.text);
      else if (element.name === "si") strings.push("");
    }
  }
  return strings;
}

function durationText(days: number): string {
  const millis = Math.round(Math.abs(days) * MILLIS_PER_DAY);
  const rest = new Date(millis % 3_600_000).toJSON()?.slice(14, -1).replace(".000", "");
  return `${days < 0 ? "-" : ""}${Math.floor(millis / 3_600_000)}:${rest}`;
}

/** For each cell style, how it shows a number: as a date, a time, a duration, a code padded with zeros, or plainly. */
async function numberPrinters(
  styles: InputFile | undefined,
  from1904: boolean,
): Promise<((value: number) => string)[]> {
  const elements = await allElements(styles);
  const codes = new Map(
    elements
      .filter(({ name }) => name === "numFmt")
      .map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]),
  );
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  // Excel counts a 29 February 1900, which never was.
  const millis = (days: number): number =>
    epoch + Math.round((!from1904 && days < 60 ? days + 1 : days) * MILLIS_PER_DAY);
  const instant = (days: number): string => new Date(millis(days)).toJSON()?.replace(/(\.000)?Z$/, "") ?? String(days);
  return elements
    .filter(({ name, parent }) => name === "xf" && parent === "cellXfs")
    .map(({ attributes: { numFmtId = "0" } }) => {
      if (numFmtId === ELAPSED_FORMAT || /\[(h+|m+|s+)\]/i.test(codes.get(numFmtId) ?? "")) return durationText;
      const code = codes.get(numFmtId)?.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "");
      if (code && /^00+$/.test(code))
        return (value) => String(value).padStart(Number.isInteger(value) && value >= 0 ? code.length : 0, "0");
      if (!(code ? /[ymdhs]/i.test(code) : DATE_FORMATS.test(numFmtId))) return String;
      return (days) => (days >= 0 && days < 1 ? instant(days).slice(11) : instant(days).replace("T00:00:00", ""));
    });
}

function columnIndex(reference: string): number {
  return [...reference.replace(/\d+$/, "")].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

/** The records of the sheet that the option `layer` names, or else of the first that is not hidden. */
export async function openSheet(workbook: InputFile): Promise<() => AsyncGenerator<CsvRecord[]>> {
  const archive = workbook.path.slice(0, -"!/xl/workbook.xml".length);
  const part = (name: string): InputFile | undefined =>
    archiveOf(workbook)?.find(({ path }) => path === `${archive}!/xl/${name}`);
  const book = await allElements(workbook);
  const sheets = book.filter(({ name }) => name === "sheet").map(({ attributes }) => attributes);
  const wanted = workbook.context.options.text("layer", "sheet");
  const visible = sheets.filter(({ state }) => !state || state === "visible");
  const sheet =
    wanted === undefined ? visible[0] : sheets.find(({ name }) => name?.toLowerCase() === wanted.toLowerCase());
  const names = sheets.map(({ name }) => name).join(", ");
  if (!sheet) throw unreadable(archive, `set the option layer to one of its sheets: ${names}.`);
  if (wanted === undefined && visible.length > 1)
    notify(archive, `read the sheet ${sheet.name}. The option layer chooses among ${names}.`);

  const id = Object.entries(sheet).find(([key]) => key.endsWith(":id"))?.[1];
  const target = (await allElements(part("_rels/workbook.xml.rels"))).find(({ attributes }) => attributes.Id === id)
    ?.attributes.Target;
  const cells = part(target?.replace(/^\/?xl\//, "") ?? "");
  if (!cells) throw unreadable(archive, `the sheet ${sheet.name} is missing from the workbook.`);
  const from1904 = book.some(({ attributes }) => /^(1|true)$/.test(attributes.date1904 ?? ""));
  const printers = await numberPrinters(part("styles.xml"), from1904);
  const strings = await sharedStrings(part("sharedStrings.xml"));
  const textOfCell = (value: string, { t: type = "n", s: style }: Element["attributes"]): string | undefined => {
    if (type === "n") return (printers[Number(style)] ?? String)(Number(value));
    return type === "s" ? strings[Number(value)] : type === "b" ? String(value === "1") : unescaped(value);
  };

  let told = false;
  return async function* () {
    let hasFormula = false;
    let [fields, value, line]: [(string | null)[], string, number] = [[], "", 0];
    for await (const some of elementsOf(cells)) {
      const records: CsvRecord[] = [];
      for (const element of some) {
        const { name, attributes } = element;
        if (name === "v" || isContent(element)) value += element.text;
        else if (name === "f") hasFormula = true;
        else if (name === "c") {
          const index = attributes.r ? columnIndex(attributes.r) : fields.length;
          if (!(index >= 0 && index < MOST_COLUMNS))
            throw unreadable(archive, `"${attributes.r}" is not a cell.`, `row ${line + 1}`);
          if (value !== "" || !attributes.r) fields[index] = (value && textOfCell(value, attributes)) || null;
          if (hasFormula && value === "" && attributes.t !== "str" && !told) {
            told = true;
            notify(
              archive,
              `the formula in ${attributes.r ?? "a cell"} has no stored result, so it is NULL. Save the workbook in a spreadsheet to calculate it.`,
            );
          }
          [value, hasFormula] = ["", false];
        } else if (name === "row") {
          line = Number(attributes.r ?? line + 1);
          if (fields.length > 0)
            records.push({ fields: Array.from(fields, (field) => field ?? null), line, raw: "", ended: true });
          fields = [];
        }
      }
      yield records;
    }
  };
}
