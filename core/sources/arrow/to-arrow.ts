// Builds Arrow's buffers directly: its own builders lose microseconds and mishandle decimals and maps.

import * as arrow from "apache-arrow";
import { structForm } from "../../engines/duckdb/physical.js";
import { formatValue } from "../../functions/format.js";
import type { Geometry } from "../../geometry/types.js";
import { writeWkb } from "../../geometry/wkb.js";
import type { Batch } from "../../sql/batch.js";
import { MILLIS_PER_DAY } from "../../sql/time/calendar.js";
import { type DataType, type Field, isSpatial, type SpatialType } from "../../sql/types.js";
import { type Decimal, keysOf, microsOf } from "../../sql/values.js";

function extensionOf({ kind, srid }: SpatialType): Map<string, string> {
  const crs = srid && srid !== "varies" ? { crs: `EPSG:${srid}`, crs_type: "authority_code" } : {};
  return new Map([
    ["ARROW:extension:name", "geoarrow.wkb"],
    ["ARROW:extension:metadata", JSON.stringify({ ...crs, ...(kind === "geography" ? { edges: "spherical" } : {}) })],
  ]);
}

function fieldOf({ name, type }: Field, { type: arrowType }: arrow.Data, nullable = true): arrow.Field {
  return new arrow.Field(name, arrowType, nullable, isSpatial(type) ? extensionOf(type) : undefined);
}

function offsetsOf(lengths: readonly number[]): Int32Array {
  const offsets = new Int32Array(lengths.length + 1);
  for (const [i, length] of lengths.entries()) offsets[i + 1] = offsets[i]! + length;
  return offsets;
}

function bitsOf(values: readonly unknown[], test: (value: unknown) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(values.length / 64) * 8);
  for (const [i, value] of values.entries()) if (test(value)) bits[i >> 3]! |= 1 << (i & 7);
  return bits;
}

function structData(
  fields: readonly Field[],
  columns: readonly unknown[][],
  props: object,
  firstNullable = true,
): arrow.Data<arrow.Struct> {
  const children = fields.map(({ type }, i) => dataOf(columns[i]!, type));
  const type = new arrow.Struct(fields.map((field, i) => fieldOf(field, children[i]!, i > 0 || firstNullable)));
  return arrow.makeData({ ...props, type, children });
}

function dataOf(values: readonly unknown[], type: DataType): arrow.Data {
  const nullCount = values.reduce((count: number, value) => count + Number(value === null), 0);
  const props = {
    length: values.length,
    nullCount,
    nullBitmap: nullCount > 0 ? bitsOf(values, (value) => value !== null) : undefined,
  };
  const each = <V, R>(convert: (value: V) => R, missing: R): R[] =>
    values.map((value) => (value === null ? missing : convert(value as V)));
  const fixed = (arrowType: arrow.DataType, data: ArrayBufferView): arrow.Data =>
    arrow.makeData({ ...props, type: arrowType, data } as never);
  const bytes = <V>(arrowType: arrow.Binary | arrow.Utf8, convert: (value: V) => Uint8Array): arrow.Data => {
    const parts = each(convert, new Uint8Array());
    const valueOffsets = offsetsOf(parts.map((part) => part.length));
    return arrow.makeData({
      ...props,
      type: arrowType,
      valueOffsets,
      data: new Uint8Array(Buffer.concat(parts)),
    } as never);
  };
  switch (type.kind) {
    case "void":
      return arrow.makeData({ type: new arrow.Null(), length: values.length });
    case "boolean":
      return fixed(new arrow.Bool(), bitsOf(values, Boolean));
    case "tinyint":
      return fixed(new arrow.Int8(), Int8Array.from(values as number[]));
    case "smallint":
      return fixed(new arrow.Int16(), Int16Array.from(values as number[]));
    case "int":
      return fixed(new arrow.Int32(), Int32Array.from(values as number[]));
    case "bigint":
      return fixed(new arrow.Int64(), BigInt64Array.from(each(BigInt, 0n)));
    case "float":
      return fixed(new arrow.Float32(), Float32Array.from(values as number[]));
    case "double":
      return fixed(new arrow.Float64(), Float64Array.from(values as number[]));
    case "decimal": {
      const halves = BigInt64Array.from(each(({ unscaled }: Decimal) => [unscaled, unscaled >> 64n], [0n, 0n]).flat());
      return fixed(new arrow.Decimal(type.scale, type.precision, 128), new Uint32Array(halves.buffer));
    }
    case "date":
      return fixed(new arrow.DateDay(), Int32Array.from(each((date: Date) => date.getTime() / MILLIS_PER_DAY, 0)));
    case "timestamp":
    case "timestamp_ntz":
      return fixed(
        new arrow.TimestampMicrosecond(type.kind === "timestamp" ? "UTC" : null),
        BigInt64Array.from(each(microsOf, 0n)),
      );
    case "string":
    case "interval":
      return bytes(new arrow.Utf8(), (value) =>
        Buffer.from(typeof value === "string" ? value : formatValue(value, type, "cast")),
      );
    case "binary":
    case "image":
      return bytes(new arrow.Binary(), (value: Uint8Array) => value);
    case "geometry":
    case "geography":
      // Where the SRID varies the column has no CRS, so each value carries its own, as extended WKB.
      return bytes(new arrow.Binary(), (value: Geometry | Uint8Array) =>
        value instanceof Uint8Array
          ? value
          : writeWkb(value, type.srid === "varies" ? { extended: true, srid: value.getSRID() } : {}),
      );
    case "array": {
      const lists = each((list: unknown[]) => list, []);
      const child = dataOf(lists.flat(), type.element);
      const list = new arrow.List(fieldOf({ name: "element", type: type.element }, child));
      return arrow.makeData({
        ...props,
        type: list,
        valueOffsets: offsetsOf(lists.map(({ length }) => length)),
        child,
      });
    }
    case "map": {
      const maps = each((map: Map<unknown, unknown>) => [...map], []);
      const entries = maps.flat();
      const fields = [
        { name: "key", type: type.key },
        { name: "value", type: type.value },
      ];
      const child = structData(
        fields,
        [0, 1].map((side) => entries.map((entry) => entry[side])),
        { length: entries.length },
        false,
      );
      const map = new arrow.Map_(new arrow.Field("entries", child.type, false));
      return arrow.makeData({ ...props, type: map, valueOffsets: offsetsOf(maps.map(({ length }) => length)), child });
    }
    default: {
      const { fields } = type.kind === "struct" ? type : structForm(type)!;
      return structData(
        fields,
        keysOf(fields).map((key) => each((struct: Record<string, unknown>) => struct[key], null)),
        props,
      );
    }
  }
}

export function toArrow(fields: readonly Field[], batches: readonly Batch[]): arrow.Table {
  const columnsOf = (batch: Batch): unknown[][] =>
    fields.map(({ type }, i) => (isSpatial(type) && type.srid !== "varies" ? batch.wkb(i) : batch.values(i)));
  const empty = structData(
    fields,
    fields.map(() => []),
    { length: 0 },
  );
  const schema = new arrow.Schema(empty.type.children);
  const parts =
    batches.length > 0
      ? batches.map((batch) => structData(fields, columnsOf(batch), { length: batch.length }))
      : [empty];
  return new arrow.Table(
    schema,
    parts.map((data) => new arrow.RecordBatch(schema, data)),
  );
}
