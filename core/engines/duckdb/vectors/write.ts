// Fills DuckDB's vectors from JavaScript values, refusing any value that its type cannot hold.
import { inspect, types } from "node:util";
import bindings, { type Vector } from "@duckdb/node-bindings";
import { type Geometry, isGeometry } from "../../../geometry/types.js";
import { writeWkb } from "../../../geometry/wkb.js";
import { MILLIS_PER_DAY } from "../../../sql/time/calendar.js";
import {
  type DataType,
  type DecimalType,
  isFloating,
  isSpatial,
  type StructType,
  structOf,
  typeName,
} from "../../../sql/types.js";
import { Decimal, type Interval, keysOf, microsOf, parseDecimal, rescale } from "../../../sql/values.js";
import { structForm } from "../physical.js";
import { decimalBytes, NUMBER_ARRAYS } from "./layout.js";

type Values = ArrayLike<unknown>;

const isMissing = (value: unknown): value is null | undefined => value === null || value === undefined;

function refuse(value: unknown, type: DataType): never {
  const shown = isGeometry(value)
    ? "A geometry"
    : inspect(value, { depth: 1, maxStringLength: 60, maxArrayLength: 5, breakLength: Infinity });
  throw new TypeError(`${shown} is not a value of type ${typeName(type)}. Convert it, or declare another type.`);
}

export function copyInto(vector: Vector, data: ArrayBufferView): void {
  if (data.byteLength > 0)
    bindings.copy_data_to_vector(vector, 0, data.buffer as ArrayBuffer, data.byteOffset, data.byteLength);
}

function writeValidity(vector: Vector, count: number, isNull: (row: number) => boolean): void {
  let mask: Uint8Array<ArrayBuffer> | undefined;
  for (let row = 0; row < count; row++) {
    if (!isNull(row)) continue;
    mask ??= new Uint8Array(Math.ceil(count / 64) * 8).fill(0xff);
    mask[row >> 3]! &= ~(1 << (row & 7));
  }
  if (!mask) return;
  bindings.vector_ensure_validity_writable(vector);
  bindings.copy_data_to_vector_validity(vector, 0, mask.buffer, 0, mask.length);
}

function each(values: Values, write: (value: NonNullable<unknown>, row: number) => void): void {
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (!isMissing(value)) write(value, row);
  }
}

const pluck = (values: Values, read: (value: NonNullable<unknown>) => unknown): unknown[] =>
  Array.from(values, (value) => (isMissing(value) ? null : read(value)));

function toLong(value: unknown, type: DataType): bigint {
  const long =
    typeof value === "bigint" ? value : Number.isInteger(value) ? BigInt(value as number) : refuse(value, type);
  return BigInt.asIntN(64, long) === long ? long : refuse(value, type);
}

const toDate = (value: unknown, type: DataType): Date =>
  types.isDate(value) && !Number.isNaN(value.getTime()) ? value : refuse(value, type);
const toGeometry = (value: unknown, type: DataType): Geometry => (isGeometry(value) ? value : refuse(value, type));

function writeDecimals(vector: Vector, values: Values, type: DecimalType): void {
  const width = decimalBytes(type);
  const view = new DataView(new ArrayBuffer(values.length * width));
  const limit = 10n ** BigInt(type.precision);
  each(values, (value, row) => {
    const exact = value instanceof Decimal ? value : (parseDecimal(String(value)) ?? refuse(value, type));
    const { unscaled } = rescale(exact, type.scale);
    if (unscaled >= limit || unscaled <= -limit) refuse(value, type);
    if (width === 2) view.setInt16(row * 2, Number(unscaled), true);
    else if (width === 4) view.setInt32(row * 4, Number(unscaled), true);
    else view.setBigInt64(row * width, unscaled, true);
    if (width === 16) view.setBigInt64(row * 16 + 8, unscaled >> 64n, true);
  });
  copyInto(vector, view);
}

/** Lays out lists of these lengths, and gives the vector that takes their elements in order. */
export function reserveLists(vector: Vector, lengths: ArrayLike<number>): Vector {
  const entries = new Uint32Array(lengths.length * 4);
  let total = 0;
  for (let row = 0; row < lengths.length; row++) {
    entries[row * 4] = total;
    entries[row * 4 + 2] = lengths[row]!;
    total += lengths[row]!;
  }
  copyInto(vector, entries);
  bindings.list_vector_reserve(vector, total);
  bindings.list_vector_set_size(vector, total);
  return bindings.list_vector_get_child(vector);
}

function writeLists(vector: Vector, lists: Values, element: DataType): void {
  const elements: unknown[] = [];
  const lengths = new Uint32Array(lists.length);
  each(lists, (list, row) => {
    for (const item of list as Iterable<unknown>) elements.push(item);
    lengths[row] = (list as Values).length;
  });
  writeValues(reserveLists(vector, lengths), elements, element);
}

/** A struct is an object with the fields' names, or an array of them in order. */
function writeStructs(vector: Vector, values: Values, type: StructType): void {
  const keys = keysOf(type.fields);
  for (const [i, field] of type.fields.entries()) {
    const column = pluck(values, (value) => {
      if (typeof value !== "object") refuse(value, type);
      return Array.isArray(value) ? value[i] : (value as Record<string, unknown>)[keys[i]!];
    });
    writeValues(bindings.struct_vector_get_child(vector, i), column, field.type);
  }
}

function entriesOf(value: unknown, type: DataType): unknown[] {
  const entries = types.isMap(value)
    ? [...value]
    : typeof value === "object"
      ? Object.entries(value!)
      : refuse(value, type);
  if (entries.some(([key]) => isMissing(key))) throw new TypeError("A map cannot have NULL as a key.");
  return entries;
}

function writeFixedWidth<T>(
  vector: Vector,
  values: Values,
  target: ArrayBufferView & { [row: number]: T },
  convert: (value: unknown) => T,
): void {
  each(values, (value, row) => {
    target[row] = convert(value);
  });
  copyInto(vector, target);
}

export function writeValues(vector: Vector, values: Values, type: DataType): void {
  const count = values.length;
  const NumberArray = NUMBER_ARRAYS[type.kind];
  if (NumberArray && values instanceof NumberArray) {
    copyInto(vector, values);
    return;
  }
  writeValidity(vector, count, (row) => type.kind === "void" || isMissing(values[row]));
  if (NumberArray) {
    const limit = 2 ** (NumberArray.BYTES_PER_ELEMENT * 8 - 1);
    const floating = isFloating(type);
    writeFixedWidth(vector, values, new NumberArray(count), (value) => {
      const number =
        typeof value === "number"
          ? value
          : typeof value === "bigint" || value instanceof Decimal
            ? Number(value)
            : refuse(value, type);
      return floating || (Number.isInteger(number) && number >= -limit && number < limit)
        ? number
        : refuse(value, type);
    });
    return;
  }
  const struct = structForm(type);
  if (struct) {
    const parts = isSpatial(type) ? pluck(values, (value) => [value, toGeometry(value, type).getSRID()]) : values;
    writeStructs(vector, parts, struct);
    return;
  }
  switch (type.kind) {
    case "boolean":
      writeFixedWidth(vector, values, new Uint8Array(count), (value) =>
        typeof value === "boolean" ? Number(value) : refuse(value, type),
      );
      return;
    case "bigint":
      writeFixedWidth(vector, values, new BigInt64Array(count), (value) => toLong(value, type));
      return;
    case "date":
      writeFixedWidth(vector, values, new Int32Array(count), (value) =>
        Math.floor(toDate(value, type).getTime() / MILLIS_PER_DAY),
      );
      return;
    case "timestamp":
    case "timestamp_ntz":
      writeFixedWidth(vector, values, new BigInt64Array(count), (value) => microsOf(toDate(value, type)));
      return;
    case "interval": {
      const view = new DataView(new ArrayBuffer(count * 16));
      each(values, (value, row) => {
        const { months, days, micros } = value as Interval;
        view.setBigInt64(row * 16 + 8, typeof micros === "bigint" ? micros : refuse(value, type), true);
        view.setInt32(row * 16, months, true);
        view.setInt32(row * 16 + 4, days, true);
      });
      copyInto(vector, view);
      return;
    }
    case "decimal":
      writeDecimals(vector, values, type);
      return;
    case "string":
      each(values, (value, row) =>
        bindings.vector_assign_string_element(vector, row, typeof value === "string" ? value : refuse(value, type)),
      );
      return;
    case "binary":
    case "image":
      each(values, (value, row) =>
        bindings.vector_assign_string_element_len(vector, row, types.isUint8Array(value) ? value : refuse(value, type)),
      );
      return;
    case "geometry":
    case "geography":
      // Sources pass little-endian ISO WKB as it is, to spare building a geometry for each row.
      each(values, (value, row) =>
        bindings.vector_assign_string_element_len(
          vector,
          row,
          types.isUint8Array(value) ? value : writeWkb(toGeometry(value, type)),
        ),
      );
      return;
    case "array":
      writeLists(
        vector,
        pluck(values, (value) => (Array.isArray(value) || types.isTypedArray(value) ? value : refuse(value, type))),
        type.element,
      );
      return;
    case "map": {
      const entry = structOf([
        { name: "key", type: type.key },
        { name: "value", type: type.value },
      ]);
      writeLists(
        vector,
        pluck(values, (value) => entriesOf(value, type)),
        entry,
      );
      return;
    }
  }
}
