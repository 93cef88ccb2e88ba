// Collected values as the Arrow batches that Spark reads.

import * as arrow from "apache-arrow";
import type { Geometry } from "../../../geometry/types.js";
import { isYearMonth } from "../../../sql/coercion.js";
import { MILLIS_PER_DAY } from "../../../sql/time/calendar.js";
import { type DataType, type Field, TINYINT } from "../../../sql/types.js";
import { type Decimal, type Interval, keysOf, microsOf, type Pixel, rescale } from "../../../sql/values.js";
import type { ColumnChunk } from "../../engine.js";
import { INTERVAL_PARTS, isCalendarInterval } from "./forms.js";
import { wkbWithSrid } from "./shapes.js";

type Values = readonly unknown[];
type Buffers = { data?: ArrayBufferView; valueOffsets?: Int32Array; child?: arrow.Data; children?: arrow.Data[] };

function bitmap(values: Values, isSet: (value: unknown) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(values.length / 8));
  values.forEach((value, i) => {
    if (isSet(value)) bits[i >> 3]! |= 1 << (i & 7);
  });
  return bits;
}

function dataOf(type: arrow.DataType, values: Values, buffers: Buffers): arrow.Data {
  const nullBitmap = bitmap(values, (value) => value !== null);
  return arrow.makeData({
    type,
    length: values.length,
    nullCount: values.filter((value) => value === null).length,
    nullBitmap,
    ...buffers,
  });
}

function offsetsOf(lists: readonly ArrayLike<unknown>[]): Int32Array {
  const offsets = new Int32Array(lists.length + 1);
  for (const [i, list] of lists.entries()) offsets[i + 1] = offsets[i]! + list.length;
  return offsets;
}

function bytesData<T>(type: arrow.DataType, values: Values, encode: (value: T) => Uint8Array): arrow.Data {
  const parts = values.map((value) => (value === null ? new Uint8Array() : encode(value as T)));
  return dataOf(type, values, { valueOffsets: offsetsOf(parts), data: Buffer.concat(parts) });
}

function listData<T>(
  values: Values,
  element: DataType,
  itemsOf: (value: T) => Iterable<unknown>,
  nullable = true,
): arrow.Data {
  const lists = values.map((value) => (value === null ? [] : [...itemsOf(value as T)]));
  const child = columnData(lists.flat(), element);
  return dataOf(new arrow.List(new arrow.Field("element", child.type, nullable)), values, {
    valueOffsets: offsetsOf(lists),
    child,
  });
}

function recordData(values: Values, fields: readonly Field[]): arrow.Data {
  const children = keysOf(fields).map((key, i) =>
    columnData(
      values.map((value) => (value as Record<string, unknown> | null)?.[key]),
      fields[i]!.type,
    ),
  );
  return dataOf(new arrow.Struct(fields.map(({ name }, i) => new arrow.Field(name, children[i]!.type, true))), values, {
    children,
  });
}

function mapData(values: Values, types: readonly DataType[]): arrow.Data {
  const lists = values.map((value) => [...((value ?? []) as Map<unknown, unknown>)]);
  const pairs = lists.flat();
  const children = types.map((type, i) =>
    columnData(
      pairs.map((pair) => pair[i]),
      type,
    ),
  );
  const entry = new arrow.Struct([
    new arrow.Field("key", children[0]!.type, false),
    new arrow.Field("value", children[1]!.type, true),
  ]);
  const type = new arrow.Map_(new arrow.Field("entries", entry, false) as never);
  return dataOf(type, values, { valueOffsets: offsetsOf(lists), child: dataOf(entry, pairs, { children }) });
}

/** As SedonaViz serialises: big-endian integers, then for a pixel a false flag and a tile of -1. */
function vizBytes(integers: readonly number[], rest: Uint8Array): Int8Array {
  const head = Buffer.alloc(integers.length * 4);
  for (const [i, value] of integers.entries()) head.writeInt32BE(value, i * 4);
  return new Int8Array(Buffer.concat([head, rest]));
}

function columnData(given: ArrayLike<unknown>, type: DataType): arrow.Data {
  const values = Array.from(given, (value) => value ?? null);
  const numbers = <T>(target: arrow.DataType, read: (value: T) => number | bigint = Number): arrow.Data => {
    const zero = target.ArrayType === BigInt64Array ? 0n : 0;
    return dataOf(target, values, {
      data: target.ArrayType.from(values, (value: T) => (value === null ? zero : read(value))),
    });
  };
  switch (type.kind) {
    case "void":
      return arrow.makeData({ type: new arrow.Null(), length: values.length });
    case "boolean":
      return dataOf(new arrow.Bool(), values, { data: bitmap(values, Boolean) });
    case "tinyint":
      return numbers(new arrow.Int8());
    case "smallint":
      return numbers(new arrow.Int16());
    case "int":
      return numbers(new arrow.Int32());
    case "bigint":
      return numbers(new arrow.Int64(), BigInt);
    case "float":
      return numbers(new arrow.Float32());
    case "double":
      return numbers(new arrow.Float64());
    case "decimal": {
      const digits = values.map((value) => (value === null ? 0n : rescale(value as Decimal, type.scale).unscaled));
      const words = BigUint64Array.from(digits.flatMap((value) => [value, value >> 64n]));
      return dataOf(new arrow.Decimal(type.scale, type.precision, 128), values, {
        data: new Uint32Array(words.buffer),
      });
    }
    case "date":
      return numbers(new arrow.DateDay(), (date: Date) => Math.floor(date.getTime() / MILLIS_PER_DAY));
    case "timestamp":
    case "timestamp_ntz":
      return numbers(new arrow.TimestampMicrosecond(type.kind === "timestamp" ? "UTC" : null), microsOf);
    case "interval":
      if (isCalendarInterval(type)) return recordData(values, INTERVAL_PARTS.fields);
      if (isYearMonth(type)) return numbers(new arrow.IntervalYearMonth(), ({ months }: Interval) => months);
      return numbers(new arrow.DurationMicrosecond(), ({ micros }: Interval) => micros);
    case "string":
      return bytesData(new arrow.Utf8(), values, (text: string) => Buffer.from(text));
    case "binary":
      return bytesData(new arrow.Binary(), values, (bytes: Uint8Array) => bytes);
    case "geometry":
    case "geography":
      return bytesData(new arrow.Binary(), values, (shape: Geometry) => wkbWithSrid(shape, type));
    case "pixel":
      return listData(
        values,
        TINYINT,
        ({ x, y, resolutionX, resolutionY }: Pixel) =>
          vizBytes([x, y, resolutionX, resolutionY], Uint8Array.of(0, 255, 255, 255, 255)),
        false,
      );
    case "image":
      return listData(values, TINYINT, (png: Uint8Array) => vizBytes([png.length], png), false);
    case "array":
      return listData(values, type.element, (items: Values) => items);
    case "map":
      return mapData(values, [type.key, type.value]);
    case "struct":
      return recordData(values, type.fields);
  }
}

/** One record batch, since Spark 3.5 silently reads only the first. The columns are c0, c1, …. */
export function ipcOf(fields: readonly Field[], columns: ColumnChunk): Uint8Array {
  const entries = fields.map(({ type }, i) => [`c${i}`, columnData(columns[i]!, type)]);
  return arrow.tableToIPC(new arrow.Table(new arrow.RecordBatch(Object.fromEntries(entries))), "stream");
}
