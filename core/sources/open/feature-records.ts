// The records of a JSON text, with each FeatureCollection or Topology opened into its features.
import { blame, unreadable } from "../errors.js";
import { sridOfMember } from "../json/convert.js";
import { type Json, type JsonObject, JsonParser, type JsonSyntax, plainJson } from "../json/parser.js";
import { objectIn } from "../json/records.js";
import { JsonStream } from "../json/stream.js";
import type { Options } from "../options.js";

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

interface Records {
  readonly records: readonly JsonObject[];
  /** The number of the collection that holds them, if one does. */
  readonly collection?: number;
}

async function topologyFeatures(topology: JsonObject, path: string, options: Options): Promise<JsonObject[]> {
  const { feature } = await import("topojson-client");
  const plain = plainJson(topology) as Parameters<typeof feature>[0];
  const names = Object.keys(plain.objects ?? {});
  const name = options.text("layer") ?? (names.length === 1 ? names[0]! : "");
  if (!names.includes(name)) throw unreadable(path, `set the option layer to one of its objects: ${names.join(", ")}.`);
  const found = feature(plain, plain.objects[name]!);
  const features = "features" in found ? found.features : [found];
  return features.map((one) => new JsonParser(JSON.stringify(one)).value() as JsonObject);
}

/** Without a type, only its first item tells a collection from a plain record that has a list named `features`. */
function holdsFeatures(members: JsonObject, [first]: readonly Json[]): boolean {
  if (members.has("type")) return /^feature ?collection$/i.test(String(members.get("type")));
  return first instanceof Map && (first.get("type") === "Feature" || first.has("geometry"));
}

class RecordReader {
  constructor(
    private readonly stream: JsonStream,
    private readonly srids: (number | undefined)[],
    private readonly options: Options,
  ) {}

  async *all(): AsyncGenerator<Records> {
    const { stream } = this;
    for (let next = await stream.peek(); next !== ""; next = await stream.peek()) {
      if (next === "[") for await (const values of stream.batches()) yield* this.#opened(values);
      else {
        const whole = next === "{" ? stream.valueInHand() : undefined;
        yield* whole ? this.#opened([whole]) : this.#streamed();
      }
      // Lines that were cut from a collection keep their commas.
      await stream.skip(",");
    }
  }

  #features(values: readonly Json[]): Records {
    return { records: values.map((value) => objectIn(value, this.stream)), collection: this.srids.length };
  }

  async *#opened(values: readonly Json[]): AsyncGenerator<Records> {
    let records: JsonObject[] = [];
    for (const record of values.map((value) => objectIn(value, this.stream))) {
      const features = record.get("features");
      if (Array.isArray(features) && holdsFeatures(record, features)) {
        yield* [{ records }, this.#features(features)];
        this.srids.push(sridOfMember(record.get("crs")));
        records = [];
      } else if (record.get("type") === "Topology") {
        records = records.concat(await topologyFeatures(record, this.stream.path, this.options));
      } else records.push(record);
    }
    yield { records };
  }

  /** Reads the object that comes next a member at a time, and gives its features as they arrive. */
  async *#streamed(): AsyncGenerator<Records> {
    const { stream } = this;
    const members: JsonObject = new Map();
    let isCollection: boolean | undefined;
    for await (const key of stream.members()) {
      if (key !== "features" || (await stream.peek()) !== "[") {
        members.set(key, await stream.value());
        continue;
      }
      const kept: Json[] = [];
      for await (const values of stream.batches()) {
        isCollection ??= holdsFeatures(members, values);
        if (isCollection) yield this.#features(values);
        else kept.push(...values);
      }
      members.set(key, kept);
    }
    if (isCollection) this.srids.push(sridOfMember(members.get("crs")));
    else yield* this.#opened([members]);
  }
}

/** Gives the records some at a time. `srids` gains each collection's at its end, since a `crs` may follow the features. */
export async function* recordsIn(
  { path, pieces }: JsonText,
  srids: (number | undefined)[],
  options: Options,
  syntax: JsonSyntax = {},
): AsyncGenerator<Records> {
  const stream = new JsonStream(pieces(), path, { comments: true, ...syntax });
  try {
    yield* new RecordReader(stream, srids, options).all();
  } catch (error) {
    throw blame(error, path, stream.place());
  } finally {
    await stream.close();
  }
}
