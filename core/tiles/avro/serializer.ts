// Writes a tile as Aperture's server reads it: one denseTile or sparseTile record.
import type { Type } from "avsc";
import { type Tile, type TileType, tileLabel } from "../tile.js";
import { ByteWriter } from "./bytes.js";
import { avroType, CODECS, type Codec, writeContainer } from "./container.js";

/** An Avro schema, as JSON: the name of a primitive, a union, or an object with a `type`. */
export type AvroSchema = string | readonly AvroSchema[] | { readonly type: unknown; readonly [key: string]: unknown };

export interface SerializerOptions {
  /** The default is `deflate`. Aperture's own, `bzip2`, makes smaller tiles but is far slower. */
  codec?: Codec;
}

const PLACE = ["level", "xIndex", "yIndex", "xBinCount", "yBinCount"] as const;
const ints = (names: readonly string[]): object[] => names.map((name) => ({ name, type: "int" }));
const isRecord = (schema: unknown): boolean => (schema as { type?: unknown }).type === "record";

/** Aperture finds a bin's type by this name. What is not a record becomes one, with the single field `value`. */
function namedRecord(name: string, schema: AvroSchema): object {
  return isRecord(schema)
    ? { ...(schema as object), name, namespace: "ar.avro" }
    : { type: "record", name, fields: [{ name: "value", type: schema }] };
}

function tileSchema(type: TileType, bin: object): string {
  const entry = {
    type: "record",
    name: "entry",
    fields: [...ints(["xIndex", "yIndex"]), { name: "value", type: bin }],
  };
  return JSON.stringify({
    type: "record",
    name: `${type}Tile`,
    namespace: "ar.avro",
    fields: [
      ...ints(PLACE),
      { name: "values", type: { type: "array", items: type === "dense" ? bin : entry } },
      { name: "default", type: ["null", "recordType"], default: null },
      { name: "meta", type: ["null", { type: "map", values: "string" }], default: null },
    ],
  });
}

/**
 * Says how bins are stored, by the Avro schema of one bin.
 *
 * @example
 * const counts = new AvroSerializer("double");
 * const topics = new AvroSerializer({
 *   type: "array",
 *   items: { type: "record", name: "topic", fields: [{ name: "key", type: "string" }, { name: "value", type: "int" }] },
 * });
 */
export class AvroSerializer<Bin = unknown> {
  readonly #schema: AvroSchema;
  readonly #tileSchemas: Record<TileType, string>;
  readonly #codec: Codec;
  readonly #type: Type | undefined;

  constructor(schema: AvroSchema, { codec = "deflate" }: SerializerOptions = {}) {
    if (!CODECS.includes(codec)) {
      throw new Error(`A tile's codec is one of ${CODECS.join(", ")}, not "${codec}".`);
    }
    // A record of one field has that field's bytes, so values are encoded by `schema` and need no wrapping.
    const { type, items } = schema as { type?: unknown; items?: AvroSchema };
    const stored = type === "array" && items ? { type, items: namedRecord("entryType", items) } : schema;
    const bin = namedRecord("recordType", stored);
    this.#tileSchemas = { dense: tileSchema("dense", bin), sparse: tileSchema("sparse", bin) };
    this.#schema = schema;
    this.#codec = codec;
    this.#type = schema === "double" ? undefined : avroType(schema);
  }

  /** @internal Whether a bin is one whole number, which Aperture prints without a point. */
  get integral(): boolean {
    return this.#schema === "int" || this.#schema === "long";
  }

  /** @internal Gives a tile as an Avro file. */
  serialize(tile: Tile<Bin>): Promise<Uint8Array> {
    const { xBinCount, yBinCount, positions, values } = tile;
    const dense = tile.type === "dense";
    const count = dense ? xBinCount * yBinCount : positions.length;
    const out = new ByteWriter(count * (dense ? 8 : 16) + 256);
    for (const field of PLACE) out.count(tile[field]);
    if (count > 0) out.count(count);
    if (dense) {
      const stored = new Int32Array(count).fill(-1);
      for (let i = 0; i < positions.length; i++) stored[positions[i]!] = i;
      for (let y = 0; y < yBinCount; y++) {
        for (let position = y; position < count; position += yBinCount) {
          this.#writeBin(out, stored[position]! < 0 ? tile.defaultValue : values[stored[position]!]!, tile);
        }
      }
    } else if (!this.#type && values instanceof Float64Array) out.sparseDoubles(positions, yBinCount, values);
    else {
      for (let i = 0; i < count; i++) {
        const x = (positions[i]! / yBinCount) | 0;
        out.count(x);
        out.count(positions[i]! - x * yBinCount);
        this.#writeBin(out, values[i]!, tile);
      }
    }
    out.count(0);
    out.count(1);
    this.#writeBin(out, tile.defaultValue, tile);
    out.count(1);
    out.map(tile.meta);
    return writeContainer(this.#tileSchemas[tile.type], out.finish(), this.#codec);
  }

  #writeBin(out: ByteWriter, value: Bin, tile: Tile<Bin>): void {
    try {
      if (!this.#type && typeof value === "number") out.double(value);
      else out.raw((this.#type ?? avroType(this.#schema)).toBuffer(value));
    } catch (cause) {
      const which = value === tile.defaultValue ? "The default value" : "A bin";
      throw new TypeError(
        `${which} of tile ${tileLabel(tile)} does not fit the serializer's schema: ${(cause as Error).message}`,
        { cause },
      );
    }
  }
}
