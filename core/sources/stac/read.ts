// `format("stac")`. Items are fetched for each query, which passes its place, time and limit to the server.

import type { ScanHints, Table } from "../../sql/plan.js";
import {
  arrayOf,
  type DataType,
  DOUBLE,
  type Field,
  geometry,
  mapOf,
  STRING,
  structOf,
  TIMESTAMP,
} from "../../sql/types.js";
import { blame, SourceError, shown } from "../errors.js";
import { type Box, comparisons, spatialWindows } from "../filters.js";
import { LONGITUDE_LATITUDE } from "../geometry-facts.js";
import { type Conversion, converterOf } from "../json/convert.js";
import { recentScans } from "../recent-scans.js";
import { indexOfField, type RowStream, uploadRows } from "../rows.js";
import type { Context, Reading } from "../source.js";
import { type Item, type Search, searchOf } from "./search.js";
import { itemsUnder } from "./walk.js";

const PAGE_SIZE = 100;

const all = (type: DataType, names: string): Field[] => names.split(" ").map((name) => ({ name, type }));

const PROPERTIES = [
  ...all(STRING, "title description"),
  ...all(TIMESTAMP, "datetime start_datetime end_datetime created updated"),
  ...all(STRING, "platform"),
  ...all(arrayOf(STRING), "instruments"),
  ...all(STRING, "constellation mission"),
  ...all(DOUBLE, "gsd"),
  ...all(STRING, "grid:code"),
];

/** Sedona's columns, and then every property as text. */
const FIELDS: readonly Field[] = [
  ...all(STRING, "stac_version"),
  ...all(arrayOf(STRING), "stac_extensions"),
  ...all(STRING, "type id"),
  ...all(arrayOf(DOUBLE), "bbox"),
  ...all(geometry(LONGITUDE_LATITUDE), "geometry"),
  ...PROPERTIES,
  ...all(STRING, "collection"),
  ...all(arrayOf(structOf(all(STRING, "rel href type title"))), "links"),
  ...all(mapOf(STRING, structOf([...all(STRING, "href type title"), ...all(arrayOf(STRING), "roles")])), "assets"),
  ...all(mapOf(STRING, STRING), "properties"),
];

/** The server's parameters for a query's filters. They may select more than the filters do, but never less. */
async function parametersOf(
  { filters, columns }: ScanHints,
  { windows, period }: Search,
  context: Context,
): Promise<Record<string, string>> {
  const column = (name: string): (typeof columns)[number] => columns[indexOfField(FIELDS, name)]!;
  const search: Record<string, string> = {};
  const area = (box: Box): number => (box[2] - box[0]) * (box[3] - box[1]);
  const [window] = [...windows, ...(await spatialWindows(filters, column("geometry"), context))].sort(
    (a, b) => area(a) - area(b),
  );
  if (window)
    search.bbox = window.map((edge, i) => Math.max(i % 2 ? -90 : -180, Math.min(i % 2 ? 90 : 180, edge))).join(",");
  let [from, to] = period;
  for (const { operator, values } of await comparisons(filters, column("datetime"), context)) {
    if (!operator.startsWith("<")) from = Math.max(from, Math.min(...values.map(Number)));
    // A Date drops microseconds, so the end moves up to the next millisecond.
    if (!operator.startsWith(">")) to = Math.min(to, Math.max(...values.map(Number)) + 1);
  }
  const instant = (time: number): string => (Number.isFinite(time) ? new Date(time).toISOString() : "..");
  if (Number.isFinite(from) || Number.isFinite(to)) search.datetime = `${instant(from)}/${instant(Math.max(from, to))}`;
  return search;
}

function itemOf(row: readonly unknown[]): Item {
  const [id, geometry, at, from, to] = ["id", "geometry", "datetime", "start_datetime", "end_datetime"].map(
    (name) => row[indexOfField(FIELDS, name)],
  );
  return { id, geometry, from: from ?? at, to: to ?? at } as Item;
}

async function* rowsOf(root: string, hints: ScanHints, limit: number, context: Context): RowStream {
  const search = searchOf(context.options);
  const parameters = await parametersOf(hints, search, context);
  // A standard column stays NULL where an item misuses it; `properties` still has the value.
  const conversion: Conversion = { options: context.options, srid: LONGITUDE_LATITUDE, mismatch() {} };
  const converters = FIELDS.map(({ type }) => converterOf(type, conversion));
  const pageSize = Math.min(context.options.integer("itemsLimitPerRequest", PAGE_SIZE), limit);
  let count = 0;
  if (limit === 0) return;
  for await (const [item, href] of itemsUnder(root, { ...parameters, limit: String(pageSize) }, context)) {
    const properties = item.get("properties");
    const holder = (field: Field): typeof item =>
      PROPERTIES.includes(field) && properties instanceof Map ? properties : item;
    try {
      const row = FIELDS.map((field, i) => converters[i]!(holder(field).get(field.name)));
      if (!search.matches(itemOf(row))) continue;
      yield row;
    } catch (error) {
      throw blame(error, href, `item ${item.get("id")}`);
    }
    if (++count >= limit) return;
  }
}

export async function readStac(reading: Reading): Promise<Table> {
  const [root, ...more] = reading.paths;
  if (!root || more.length > 0)
    throw new SourceError("The stac format takes the path or URL of one catalogue or collection.");
  const most = reading.options
    .or({ itemsLimitMax: reading.run.settings.get("spark.sedona.stac.load.itemsLimitMax") })
    .integer("itemsLimitMax", -1);
  const keep = recentScans();
  return {
    description: `stac ${shown(root)}`,
    fields: FIELDS,
    async scan(hints) {
      const context = { ...reading, run: { ...reading.run, signal: hints.signal } };
      const limit = Math.min(hints.limit ?? Infinity, most >= 0 ? most : Infinity);
      return keep(await uploadRows(context, FIELDS, rowsOf(root, hints, limit, context))).scan(hints);
    },
  };
}
