import {
  type Field as ArrowField,
  type DataType as ArrowType,
  type Data,
  type Table,
  Type,
  Vector,
} from "apache-arrow";
import type { ColumnChunk } from "../../engines/engine.js";
import * as spark from "../../sql/types.js";
import { Decimal, dateFromMicros } from "../../sql/values.js";
import { SourceError } from "../errors.js";
import { withSrids } from "../local/rows.js";
import { geoArrowColumn } from "./geoarrow.js";

/** A column's Spark type, and how to read one chunk of it. */
interface Decoder {
  readonly type: spark.DataType;
  read(data: Data): unknown[];
}

const SIGNED: Record<number, spark.DataType> = {
  8: spark.TINYINT,
  16: spark.SMALLINT,
  32: spark.INT,
  64: spark.BIGINT,
  128: spark.decimal(20, 0),
};
const NANOS_PER_UNIT = [1_000_000_000n, 1_000_000n, 1000n, 1n];

const byRow = (data: Data, read: (row: number) => unknown): unknown[] =>
  Array.from({ length: data.length }, (_, row) => (data.getValid(row) ? read(row) : null));

function simple(type: spark.DataType, convert: (value: never) => unknown = (value) => value): Decoder {
  return {
    type,
    read: (data) => Array.from(new Vector([data]), (value) => (value === null ? null : convert(value as never))),
  };
}

function decimalDecoder({ precision, scale }: { precision: number; scale: number }): Decoder {
  const read = (data: Data): unknown[] =>
    byRow(data, (row) => {
      const words = (data.values as Uint32Array).subarray(row * data.stride, (row + 1) * data.stride);
      return new Decimal(
        BigInt.asIntN(
          data.stride * 32,
          words.reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n),
        ),
        scale,
      );
    });
  return { type: spark.decimal(Math.min(precision, spark.MAX_PRECISION), scale), read };
}

function listDecoder(type: ArrowType): Decoder {
  const element = decoderOf(type.children[0]!);
  const read = (data: Data): unknown[] => {
    const elements = element.read(data.children[0]!);
    const start = (row: number): number =>
      type.typeId === Type.FixedSizeList ? row * data.stride : Number(data.valueOffsets[row]);
    return byRow(data, (row) => elements.slice(start(row), start(row + 1)));
  };
  return { type: spark.arrayOf(element.type), read };
}

function storageDecoder({ name, type }: Pick<ArrowField, "name" | "type">): Decoder {
  switch (type.typeId) {
    case Type.Null:
      return simple(spark.VOID);
    case Type.Bool:
      return simple(spark.BOOLEAN);
    case Type.Int:
      return simple(SIGNED[type.bitWidth * (type.isSigned ? 1 : 2)]!);
    case Type.Float:
      return simple(type.precision === 2 ? spark.DOUBLE : spark.FLOAT);
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return simple(spark.STRING);
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return simple(spark.BINARY);
    case Type.Decimal:
      return decimalDecoder(type);
    case Type.Date:
      return simple(spark.DATE, (millis: number) => new Date(millis));
    case Type.Timestamp: {
      const read = (data: Data): unknown[] =>
        byRow(data, (row) => dateFromMicros((data.values[row] * NANOS_PER_UNIT[type.unit]!) / 1000n));
      return { type: type.timezone ? spark.TIMESTAMP : spark.TIMESTAMP_NTZ, read };
    }
    case Type.Duration: {
      const interval = (count: bigint): object => ({
        months: 0,
        days: 0,
        micros: (count * NANOS_PER_UNIT[type.unit]!) / 1000n,
      });
      return simple({ kind: "interval", from: "day", to: "second" }, interval);
    }
    case Type.Dictionary: {
      const values = storageDecoder({ name, type: type.dictionary });
      const known = new WeakMap<Vector, unknown[]>();
      const read = (data: Data): unknown[] => {
        const entries = known.get(data.dictionary!) ?? data.dictionary!.data.flatMap(values.read);
        known.set(data.dictionary!, entries);
        return byRow(data, (row) => entries[Number(data.values[row])]);
      };
      return { type: values.type, read };
    }
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
      return listDecoder(type);
    case Type.Map: {
      const entries = listDecoder(type);
      const [key, value] = ((entries.type as spark.ArrayType).element as spark.StructType).fields;
      const toMap = (list: unknown): unknown =>
        list && new Map((list as Record<string, unknown>[]).map((entry) => [entry[key!.name], entry[value!.name]]));
      return { type: spark.mapOf(key!.type, value!.type), read: (data) => entries.read(data).map(toMap) };
    }
    case Type.Struct: {
      const members = (type as ArrowType).children.map((child) => ({ name: child.name, ...decoderOf(child) }));
      const read = (data: Data): unknown[] => {
        const columns = members.map((member, i) => member.read(data.children[i]!));
        return byRow(data, (row) => Object.fromEntries(members.map((member, i) => [member.name, columns[i]![row]])));
      };
      return { type: spark.structOf(members.map((member) => ({ name: member.name, type: member.type }))), read };
    }
    default:
      throw new SourceError(
        `The Arrow column ${name} has the type ${type}, which Spark has no match for. Convert or drop it.`,
      );
  }
}

function decoderOf(field: ArrowField): Decoder {
  const [storage, geo] = [storageDecoder(field), geoArrowColumn(field)];
  return geo
    ? { type: geo.type, read: (data) => storage.read(data).map((value) => (value === null ? null : geo.decode(value))) }
    : storage;
}

export function fromArrow({ schema, batches }: Table): { fields: spark.Field[]; chunks: Iterable<ColumnChunk> } {
  const filled = batches.filter((batch) => batch.numRows > 0);
  const columns = schema.fields.map((field, i) => {
    const { type, read } = decoderOf(field);
    const chunk = (batch: number): unknown[] => read(filled[batch]!.data.children[i]!);
    if (spark.sridOf(type) !== 0) return { field: { name: field.name, type }, chunk };
    // Without a CRS for the column, extended WKB may give each value its own SRID, so all are read first.
    const chunks = filled.map((_, batch) => chunk(batch));
    return {
      field: withSrids({ name: field.name, type }, chunks.flat()).field,
      chunk: (batch: number) => chunks[batch]!,
    };
  });
  const chunks = function* (): Generator<ColumnChunk> {
    for (const batch of filled.keys()) yield columns.map(({ chunk }) => chunk(batch));
  };
  return { fields: columns.map(({ field }) => field), chunks: chunks() };
}
