// How a frame looks as the result of a cell.

import type { MimeBundle } from "../../../host.js";
import { escapeHtml } from "../../../host.js";
import type { Geometry } from "../../geometry/types.js";
import type { Batch } from "../../sql/batch.js";
import { type DataType, type Field, isNumeric, isSpatial, sridOf, typeName } from "../../sql/types.js";
import { tuplesOf } from "./rows.js";
import { cellText, textTable } from "./text-table.js";

export const DISPLAYED_ROWS = 20;
const LONGEST_CELL = 80;
const LONGEST_TYPE = 40;
const MOST_VERTICES_SPELT_OUT = 2;
// Styles are inline, and few, so that the table follows the page's theme and survives sanitising.
const FAINT = "opacity:0.6;font-weight:normal";
const PICTURE = "max-width:256px;image-rendering:pixelated";

const shortened = (text: string, most: number): string =>
  text.length > most ? `${[...text.slice(0, most + 1)].slice(0, -2).join("")}…` : text;

function briefText(value: unknown, type: DataType): string {
  const vertices = value !== null && isSpatial(type) ? (value as Geometry).getNumPoints() : 0;
  if (vertices <= MOST_VERTICES_SPELT_OUT) return shortened(cellText(value, type), LONGEST_CELL);
  return `${(value as Geometry).getGeometryType().toUpperCase()} (${vertices.toLocaleString("en")} vertices)`;
}

function typeLabel(type: DataType): string {
  const srid = isSpatial(type) ? sridOf(type) : 0;
  return typeof srid === "number" && srid > 0 ? `${type.kind}, EPSG:${srid}` : shortened(typeName(type), LONGEST_TYPE);
}

const cellStyle = (type: DataType): string => `white-space:nowrap;text-align:${isNumeric(type) ? "right" : "left"}`;

function cellHtml(value: unknown, text: string, type: DataType): string {
  if (value === null) return `<td style="${cellStyle(type)};${FAINT}">NULL</td>`;
  if (type.kind !== "image") return `<td style="${cellStyle(type)}">${escapeHtml(text)}</td>`;
  const source = `data:image/png;base64,${Buffer.from(value as Uint8Array).toString("base64")}`;
  return `<td style="${cellStyle(type)}"><img src="${source}" alt="${escapeHtml(text)}" style="${PICTURE}"></td>`;
}

function headerHtml({ name, type }: Field): string {
  return `<th style="${cellStyle(type)}">${escapeHtml(name)}<br><small style="${FAINT}">${escapeHtml(typeLabel(type))}</small></th>`;
}

export function richTable(fields: readonly Field[], batches: readonly Batch[]): MimeBundle {
  const rows = tuplesOf(batches);
  const texts = rows.map((row) => row.map((value, i) => briefText(value, fields[i]!.type)));
  const body = rows.map(
    (row, r) => `<tr>${row.map((value, i) => cellHtml(value, texts[r]![i]!, fields[i]!.type)).join("")}</tr>`,
  );
  const note =
    rows.length < DISPLAYED_ROWS
      ? `${rows.length} ${rows.length === 1 ? "row" : "rows"}`
      : `First ${DISPLAYED_ROWS} rows`;
  const table = `<table><thead><tr>${fields.map(headerHtml).join("")}</tr></thead><tbody>${body.join("")}</tbody></table>`;
  return {
    // The classes keep MathJax from reading the text between two dollar signs as a formula.
    "text/html": `<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">${table}<small style="${FAINT}">${note}</small></div>`,
    "text/plain": textTable(fields, texts, { truncate: 0, vertical: false }) + note,
  };
}
