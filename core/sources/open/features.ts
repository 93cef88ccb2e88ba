// GeoJSON and its relatives as one row for each feature: its id, its properties and its geometry.
import type { ColumnChunk } from "../../engines/engine.js";
import { type Field, geometry } from "../../sql/types.js";
import { blame, unreadable } from "../errors.js";
import { type Conversion, converterOf, sridOfMember } from "../json/convert.js";
import { type Json, type JsonObject, JsonParser, plainJson } from "../json/parser.js";
import { objectIn } from "../json/records.js";
import { Shape } from "../json/shape.js";
import { JsonStream } from "../json/stream.js";
import { Options } from "../options.js";
import { chunksOf, freeName, type RowStream } from "../rows.js";

const LONGITUDE_LATITUDE = 4326;

/** A JSON text that can be read more than once. */
export interface JsonText {
  readonly path: string;
  pieces(): AsyncIterable<string>;
}

export const textInHand = (path: string, text: string): JsonText => ({
  path,
  async *pieces() {
    yield text;
  },
});

/** What a reading has learnt of a text. A collection's `crs` may follow its features. */
interface Findings {
  srid?: number | undefined;
  spatial?: boolean;
}

async function* topologyFeatures(topology: JsonObject, path: string, options: Options): AsyncGenerator<JsonObject> {
  const { feature } = await import("topojson-client");
  const plain = plainJson(topology) as Parameters<typeof feature>[0];
  const names = Object.keys(plain.objects ?? {});
  const name = options.text("layer") ?? (names.length === 1 ? names[0]! : "");
  if (!names.includes(name)) throw unreadable(path, `set the option layer to one of its objects: ${names.join(", ")}.`);
  const found = feature(plain, plain.objects[name]!);
  for (const one of "features" in found ? found.features : [found])
    yield new JsonParser(JSON.stringify(one)).value() as JsonObject;
}

const mayBeCollection = (members: JsonObject): boolean =>
  (members.get("type") ?? "FeatureCollection") === "FeatureCollection";
const isCollection = (members: JsonObject): boolean =>
  mayBeCollection(members) && Array.isArray(members.get("features"));

/** Gives the features of the object that comes next as they arrive, and then returns the object without them. */
async function* streamedFeatures(stream: JsonStream): AsyncGenerator<JsonObject, JsonObject> {
  const members: JsonObject = new Map();
  for await (const key of stream.members()) {
    const holdsFeatures = key === "features" && mayBeCollection(members) && (await stream.peek()) === "[";
    if (holdsFeatures) for await (const value of stream.elements()) yield objectIn(value, stream);
    members.set(key, holdsFeatures ? [] : await stream.value());
  }
  return members;
}

async function* recordsIn(
  { path, pieces }: JsonText,
  findings: Findings,
  options: Options,
): AsyncGenerator<JsonObject> {
  const stream = new JsonStream(pieces(), path);
  try {
    for (let next = await stream.peek(); next !== ""; next = await stream.peek()) {
      if (next === "[") {
        for await (const value of stream.elements()) yield objectIn(value, stream);
        continue;
      }
      const members = next === "{" ? (stream.valueInHand() as JsonObject | undefined) : undefined;
      const record = members ?? (yield* streamedFeatures(stream));
      if (isCollection(record)) {
        Object.assign(findings, { spatial: true, srid: sridOfMember(record.get("crs")) });
        for (const feature of record.get("features") as Json[]) yield objectIn(feature, stream);
      } else if (record.get("type") === "Topology") yield* topologyFeatures(record, path, options);
      else yield record;
    }
  } catch (error) {
    throw blame(error, path, stream.place());
  } finally {
    await stream.close();
  }
}

/** A record's columns, and its geometry where it is a feature or a geometry. */
function partsOf(record: JsonObject): { columns: JsonObject; shape?: Json } {
  const type = record.get("type");
  if (
    typeof type === "string" &&
    /^((Multi)?(Point|LineString|Polygon)|GeometryCollection)$/.test(type) &&
    (record.has("coordinates") || record.has("geometries"))
  ) {
    return { columns: new Map(), shape: record };
  }
  const [properties, shape] = [record.get("properties"), record.get("geometry")];
  const isFeature =
    type === "Feature" || (shape !== undefined && properties instanceof Map && typeof type === "string");
  if (!isFeature && !(shape instanceof Map && shape.has("type"))) return { columns: record };
  const foreign = [...record].filter(
    ([key]) => !(isFeature ? ["type", "bbox", "crs", "geometry"] : ["geometry"]).includes(key),
  );
  if (!(properties instanceof Map))
    return {
      columns: new Map(foreign.filter(([key, value]) => key !== "properties" || value !== null)),
      shape: shape ?? null,
    };
  const own = foreign.filter(([key, value]) => key !== "properties" && properties.get(key) !== value);
  return {
    columns: new Map([
      ...own.map(([key, value]) => [properties.has(key) ? `feature_${key}` : key, value] as const),
      ...properties,
    ]),
    shape: shape ?? null,
  };
}

export async function featureTable(
  texts: readonly JsonText[],
  options: Options,
): Promise<{ fields: Field[]; readers: (() => RowStream)[] }> {
  const shape = new Shape();
  const srids = new Set<number>();
  const found = texts.map((): Findings => ({}));
  for (const [i, text] of texts.entries()) {
    let anyUnlabelled = false;
    for await (const record of recordsIn(text, found[i]!, options)) {
      const parts = partsOf(record);
      const own = parts.shape === undefined ? undefined : sridOfMember(record.get("crs"));
      if (own === undefined) anyUnlabelled = true;
      else srids.add(own);
      found[i]!.spatial ||= parts.shape !== undefined;
      try {
        shape.add(parts.columns);
      } catch (error) {
        throw blame(error, text.path);
      }
    }
    if (anyUnlabelled || srids.size === 0) srids.add(found[i]!.srid ?? LONGITUDE_LATITUDE);
  }
  const columns = shape.fields({ unsorted: true });
  const spatial = found.some((findings) => findings.spatial);
  if (!spatial && columns.length === 0) throw unreadable(texts[0]!.path, "it holds no records.");
  const shapeType = geometry(srids.size > 1 ? "varies" : [...srids][0]);
  const names: string[] = spatial ? ["geometry"] : [];
  const fields = columns.map(({ name, type }) => ({
    name: names[names.push(freeName(name || "_", names)) - 1]!,
    type,
  }));

  const readers = texts.map(
    (text, i) =>
      async function* (): RowStream {
        const mismatch = (problem: string): never => {
          throw new Error(problem);
        };
        const conversion: Conversion = { options, srid: 0, mismatch };
        const [converters, toGeometry] = [
          columns.map(({ type }) => converterOf(type, conversion)),
          converterOf(shapeType, conversion),
        ];
        let count = 0;
        for await (const record of recordsIn(text, {}, options)) {
          const parts = partsOf(record);
          conversion.srid = sridOfMember(record.get("crs")) ?? found[i]!.srid ?? LONGITUDE_LATITUDE;
          try {
            count++;
            yield [
              ...columns.map(({ name }, c) => converters[c]!(parts.columns.get(name))),
              ...(spatial ? [toGeometry(parts.shape)] : []),
            ];
          } catch (error) {
            throw blame(error, text.path, `feature ${count}`);
          }
        }
      },
  );
  return { fields: spatial ? [...fields, { name: "geometry", type: shapeType }] : fields, readers };
}

export async function featuresOfText(text: string): Promise<{ fields: Field[]; chunks: AsyncIterable<ColumnChunk> }> {
  const { fields, readers } = await featureTable([textInHand("the GeoJSON", text)], new Options({}));
  return { fields, chunks: chunksOf(fields.length, readers[0]!()) };
}
