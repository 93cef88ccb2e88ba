// The text that `show` prints, to the character as Spark prints it.
import type { Engine, RunOptions } from "../../engines/engine.js";
import { formatValue } from "../../functions/format.js";
import type { Relation } from "../../sql/plan.js";
import type { DataType, Field } from "../../sql/types.js";
import { checkCount, namedArguments } from "../options.js";
import { limited } from "../plans/derive.js";
import { tuplesOf } from "./rows.js";

interface ShowOptions {
  /** How many rows to print. 20 by default. */
  n?: number;
  /** The most characters in a cell: 20 for true, the default, and no limit for false. */
  truncate?: boolean | number;
  /** Prints each value on a line of its own. */
  vertical?: boolean;
}
export type ShowArguments =
  | [n?: number, truncate?: boolean | number | ShowOptions, vertical?: boolean | ShowOptions]
  | [options: ShowOptions]
  | [truncate: boolean];

interface Layout {
  readonly n: number;
  /** 0 for no limit. */
  readonly truncate: number;
  readonly vertical: boolean;
}

const NARROWEST_COLUMN = 3;
const DOUBLE_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;
const ESCAPES: Record<string, string> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\f": "\\f",
  "\b": "\\b",
  "\v": "\\v",
  "\x07": "\\a",
};

const escaped = (text: string): string => text.replace(/\p{Cc}/gu, (char) => ESCAPES[char] ?? char);
const widthOf = (text: string): number => text.length + (text.match(DOUBLE_WIDTH)?.length ?? 0);
const widest = (texts: readonly string[]): number =>
  texts.reduce((most, text) => Math.max(most, widthOf(text)), NARROWEST_COLUMN);
const padding = (text: string, width: number): string => " ".repeat(width - widthOf(text));

export const cellText = (value: unknown, type: DataType): string =>
  value === null ? "NULL" : formatValue(value, type, "show");

export function showOptions(args: ShowArguments): Layout {
  const given = typeof args[0] === "boolean" ? [undefined, ...args] : args;
  const {
    n = 20,
    truncate = true,
    vertical = false,
  } = namedArguments<ShowOptions>("show", given, ["n", "truncate", "vertical"]);
  return {
    n: checkCount("show", n),
    truncate: truncate === true ? 20 : checkCount("truncate", Number(truncate)),
    vertical,
  };
}

function cut(text: string, most: number): string {
  if (most === 0 || text.length <= most) return text;
  const kept = most < 4 ? text.slice(0, most) : `${text.slice(0, most - 3)}...`;
  // Java prints half of a surrogate pair as a question mark.
  return kept.replace(/\p{Cs}/u, "?");
}

function grid(header: string[], rows: string[][], alignRight: boolean): string {
  const widths = header.map((name, i) => widest([name, ...rows.map((row) => row[i]!)]));
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+\n`;
  const pad = (cell: string, i: number): string =>
    alignRight ? padding(cell, widths[i]!) + cell : cell + padding(cell, widths[i]!);
  const line = (cells: string[]): string => `|${cells.map(pad).join("|")}|\n`;
  return rule + line(header) + rule + rows.map(line).join("") + rule;
}

function records(header: string[], rows: string[][]): string {
  if (rows.length === 0) return "(0 rows)\n";
  const [nameWidth, valueWidth] = [widest(header), widest(rows.flat())];
  const line = (value: string, i: number): string =>
    ` ${header[i]}${padding(header[i]!, nameWidth)} | ${value}${padding(value, valueWidth)} \n`;
  return rows
    .map((row, i) => `${`-RECORD ${i}`.padEnd(nameWidth + valueWidth + 5, "-")}\n${row.map(line).join("")}`)
    .join("");
}

export function textTable(
  fields: readonly Field[],
  cells: readonly string[][],
  { truncate, vertical }: Omit<Layout, "n">,
): string {
  const header = fields.map(({ name }) => escaped(name));
  const rows = cells.map((row) => row.map((cell) => cut(escaped(cell), truncate)));
  return vertical ? records(header, rows) : grid(header, rows, truncate > 0);
}

export async function showText(engine: Engine, plan: Relation, layout: Layout, options: RunOptions): Promise<string> {
  const { n } = layout;
  const rows = tuplesOf(await engine.execute(limited(plan, n + 1), options));
  const cells = rows.slice(0, n).map((row) => row.map((value, i) => cellText(value, plan.output[i]!.type)));
  const table = textTable(plan.output, cells, layout);
  return rows.length > n ? `${table}only showing top ${n} ${n === 1 ? "row" : "rows"}\n` : table;
}
