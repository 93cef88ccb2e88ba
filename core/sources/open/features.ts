// GeoJSON and its relatives as one row for each feature: its id, its properties and its geometry.

import type { ColumnChunk } from "../../engines/engine.js";
import { type Field, geometry } from "../../sql/types.js";
import { blame, unreadable } from "../errors.js";
import { GEOMETRY_TYPES, LONGITUDE_LATITUDE } from "../geometry-facts.js";
import { type Conversion, converterOf, sridOfMember } from "../json/convert.js";
import type { Json, JsonObject } from "../json/parser.js";
import { Shape } from "../json/shape.js";
import { Options } from "../options.js";
import { chunksOf, freeName, type RowStream } from "../rows.js";
import { type JsonText, recordsIn, textInHand } from "./feature-records.js";

const SHAPE_TYPES = new Set<Json | undefined>(GEOMETRY_TYPES);
const FEATURE_MEMBERS = new Set(["type", "bbox", "crs"]);

interface Parts {
  readonly columns: JsonObject;
  /** Set where the record is a feature or a geometry. */
  readonly shape?: Json;
  /** Set where the geometry or the feature names one. */
  readonly srid?: number | undefined;
}

function partsOf(record: JsonObject): Parts {
  const type = record.get("type");
  if (SHAPE_TYPES.has(type) && (record.has("coordinates") || record.has("geometries"))) {
    return { columns: new Map(), shape: record, srid: sridOfMember(record.get("crs")) };
  }
  const [properties, shape] = [record.get("properties"), record.get("geometry")];
  const bag = properties instanceof Map ? properties : undefined;
  const isFeature = type === "Feature" || (shape !== undefined && bag !== undefined && typeof type === "string");
  if (!isFeature && !(shape instanceof Map && shape.has("type"))) return { columns: record };
  const columns: JsonObject = new Map();
  for (const [key, value] of record) {
    if (key === "geometry" || (isFeature && FEATURE_MEMBERS.has(key))) continue;
    if (key === "properties" ? bag || value === null : bag?.get(key) === value) continue;
    columns.set(bag?.has(key) ? `feature_${key}` : key, value);
  }
  if (bag && columns.size > 0) for (const [key, value] of bag) columns.set(key, value);
  const srid = sridOfMember((shape instanceof Map && shape.get("crs")) || record.get("crs"));
  return { columns: bag && columns.size === 0 ? bag : columns, shape: shape ?? null, srid };
}

/** What a first reading learns of a text. */
interface Survey {
  /** Empty where it has no geometry. */
  readonly srids: readonly number[];
  /** The SRID of the features that name none, by their collection. */
  sridIn(collection: number | undefined): number;
}

/** Adds the text's columns to `shape`. */
async function survey(text: JsonText, shape: Shape, options: Options): Promise<Survey> {
  const collections: (number | undefined)[] = [];
  const [named, unnamed] = [new Set<number>(), new Set<number | undefined>()];
  for await (const { records, collection } of recordsIn(text, collections, options, { skipsCoordinates: true })) {
    for (const parts of records.map(partsOf)) {
      if (parts.srid !== undefined) named.add(parts.srid);
      else if (parts.shape !== undefined) unnamed.add(collection);
      try {
        shape.add(parts.columns);
      } catch (error) {
        throw blame(error, text.path);
      }
    }
  }
  const sridIn = (collection = -1): number => collections[collection] ?? LONGITUDE_LATITUDE;
  const used = [...named, ...Array.from(unnamed, (collection) => sridIn(collection))];
  const srids = used.length > 0 ? used : collections.map((_, collection) => sridIn(collection));
  return { srids, sridIn };
}

/** `last` is the geometry's field, where the table has one. */
async function* rowsOf(
  text: JsonText,
  { sridIn }: Survey,
  columns: readonly Field[],
  last: Field | undefined,
  options: Options,
): RowStream {
  const mismatch = (problem: string): never => {
    throw new Error(problem);
  };
  const conversion: Conversion = { options, srid: 0, mismatch };
  const converters = columns.map(({ type }) => converterOf(type, conversion));
  const toGeometry = last && converterOf(last.type, conversion);
  let count = 0;
  for await (const { records, collection } of recordsIn(text, [], options)) {
    for (const parts of records.map(partsOf)) {
      conversion.srid = parts.srid ?? sridIn(collection);
      try {
        count++;
        const row = columns.map(({ name }, i) => converters[i]!(parts.columns.get(name)));
        if (toGeometry) row.push(toGeometry(parts.shape));
        yield row;
      } catch (error) {
        throw blame(error, text.path, `feature ${count}`);
      }
    }
  }
}

export async function featureTable(
  texts: readonly JsonText[],
  options: Options,
): Promise<{ fields: Field[]; readers: (() => RowStream)[] }> {
  const shape = new Shape();
  const surveys: Survey[] = [];
  for (const text of texts) surveys.push(await survey(text, shape, options));
  const columns = shape.fields({ unsorted: true });
  const [srid, ...others] = new Set(surveys.flatMap(({ srids }) => srids));
  if (srid === undefined && columns.length === 0) throw unreadable(texts[0]!.path, "it holds no records.");
  const last =
    srid === undefined ? undefined : { name: "geometry", type: geometry(others.length > 0 ? "varies" : srid) };
  const names = last ? [last.name] : [];
  const fields = columns.map(({ name, type }) => ({
    name: names[names.push(freeName(name || "_", names)) - 1]!,
    type,
  }));
  return {
    fields: last ? [...fields, last] : fields,
    readers: texts.map((text, i) => () => rowsOf(text, surveys[i]!, columns, last, options)),
  };
}

export async function featuresOfText(text: string): Promise<{ fields: Field[]; chunks: AsyncIterable<ColumnChunk> }> {
  const { fields, readers } = await featureTable([textInHand("the GeoJSON", text)], new Options({}));
  return { fields, chunks: chunksOf(fields.length, readers[0]!()) };
}
