import { shortened } from "../../../core/shortened.js";
import { type DataType, isSpatial, STRING } from "../../../core/sql/types.js";
import type { Run, Tooltip } from "../../spec/types.js";
import { checkNames } from "../options.js";
import { findColumn, requireColumn, type Table, textOf } from "../table.js";
import { memberOf } from "./expression.js";

/**
 * `true` for every column, `false` for no tooltip, a list of columns, or a template with `{column}` in it.
 * An `html` template may use `<b>`, `<i>` and `<br>`. Values are always shown as text.
 */
export type TooltipOption =
  boolean | string | readonly string[] | { html?: string; text?: string; style?: Record<string, string> };

export interface TooltipSource {
  readonly layout: Tooltip;
  /** The columns that it reads. */
  readonly shown: readonly number[];
  row(row: number): string[];
  /** Every row's values, by column, for a page that has no kernel to ask. */
  columns(): string[][];
}

interface Slot {
  readonly column: number;
  /** Fields within a struct or keys within a map. */
  readonly path: readonly string[];
}

const MAX_COLUMNS = 20;
const MAX_LENGTH = 300;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", nbsp: "\u00a0" };

function slotOf(name: string, { fields }: Table): Slot {
  const bare =
    findColumn(fields, name) < 0 && findColumn(fields, "properties") < 0 ? name.replace(/^properties\./, "") : name;
  const [head, ...path] = findColumn(fields, bare) >= 0 ? [bare] : bare.split(".");
  return { column: requireColumn(fields, head!, "tooltip"), path };
}

function parseTemplate(template: string, isHtml: boolean, table: Table): { runs: Run[]; slots: Slot[] } {
  const [runs, slots]: [Run[], Slot[]] = [[], []];
  const open = { bold: false, italic: false };
  // Known names come first, since a name may itself hold braces or look like a tag.
  const names = table.fields.map(({ name }) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const pieces = new RegExp(`(\\{(?:${[...names, "[^{}]+"].join("|")})\\}${isHtml ? "|</?[a-z][^<>]*>" : ""})`, "i");
  for (const [i, piece] of template.split(pieces).entries()) {
    const [, closing, tag = ""] = /^<(\/?)(\w+)/.exec(piece.toLowerCase()) ?? [];
    if (i % 2 === 0) {
      const text = isHtml
        ? piece.replace(/\s+/g, " ").replace(/&(amp|lt|gt|quot|apos|nbsp);/g, (_, name) => ENTITIES[name]!)
        : piece;
      if (text) runs.push({ content: text, ...open });
    } else if (piece.startsWith("{"))
      runs.push({ content: slots.push(slotOf(piece.slice(1, -1), table)) - 1, ...open });
    else if (/^(i|em)$/.test(tag)) open.italic = !closing;
    else {
      if (/^(b|strong|h\d)$/.test(tag)) open.bold = !closing;
      if (/^(br|hr)$/.test(tag) || (closing && /^(p|div|li|tr|h\d)$/.test(tag))) runs.push({ content: "\n", ...open });
    }
  }
  return { runs, slots };
}

function slotText(value: unknown, type: DataType, [key, ...rest]: readonly string[]): string {
  if (key === undefined) return shortened(textOf(value, type), MAX_LENGTH);
  const inner =
    type.kind === "struct"
      ? type.fields.find((field) => field.name === key)?.type
      : type.kind === "map"
        ? type.value
        : undefined;
  return slotText(memberOf(value, key), inner ?? (type.kind === "array" ? type.element : STRING), rest);
}

/** `leading` names the columns that the map is styled by, which a wide frame's tooltip must not leave out. */
export function tooltipOf(option: TooltipOption, table: Table, leading: readonly unknown[]): TooltipSource | undefined {
  if (!option) return undefined;
  if (typeof option === "object" && !Array.isArray(option)) checkNames(option, ["html", "text", "style"], "tooltip");
  const { fields } = table;
  const isColumn = typeof option === "string" && (findColumn(fields, option) >= 0 || !option.includes("{"));
  const list: readonly string[] | undefined = isColumn ? [option] : Array.isArray(option) ? option : undefined;
  const { html, text, style } =
    typeof option === "string" ? { text: option } : (option as Extract<TooltipOption, { html?: string }>);
  const template =
    list === undefined && (html ?? text) !== undefined
      ? parseTemplate(String(html ?? text), html !== undefined, table)
      : undefined;
  const readable = [...fields.keys()].filter(
    (column) => !isSpatial(fields[column]!.type) && fields[column]!.type.kind !== "image",
  );
  const isLeading = (column: number): boolean =>
    [...leading, "name"].some((name) => findColumn(fields, String(name)) === column);
  const automatic =
    readable.length <= MAX_COLUMNS
      ? readable
      : [...new Set([...readable.filter(isLeading), ...readable])].slice(0, MAX_COLUMNS);
  const slots =
    template?.slots ?? list?.map((name) => slotOf(name, table)) ?? automatic.map((column) => ({ column, path: [] }));
  if (slots.length === 0 && !template) return undefined;
  const print = (value: unknown, { column, path }: Slot): string => slotText(value, fields[column]!.type, path);
  return {
    layout: {
      names: slots.map(({ column, path }) => [fields[column]!.name, ...path].join(".")),
      template: template?.runs,
      style,
    },
    shown: slots.map((slot) => slot.column),
    row: (row) =>
      (
        table.pick(
          [row],
          slots.map((slot) => slot.column),
        )[0] ?? []
      ).map((value, i) => print(value, slots[i]!)),
    columns: () => slots.map((slot) => table.values(slot.column).map((value) => print(value, slot))),
  };
}
