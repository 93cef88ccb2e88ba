// Reads DuckDB's vectors a column at a time, straight from their memory.
import bindings, { type Vector } from "@duckdb/node-bindings";
import { readWkb } from "../../../geometry/wkb.js";
import { MILLIS_PER_DAY } from "../../../sql/time/calendar.js";
import { type DataType, type DecimalType, type SpatialType, type StructType, structOf } from "../../../sql/types.js";
import { Decimal, dateFromMicros, structValue } from "../../../sql/values.js";
import { structForm } from "../physical.js";
import { eachBlob } from "./blobs.js";
import { decimalBytes, NUMBER_ARRAYS } from "./layout.js";
import { isValid, memoryOf, type Validity, validityOf } from "./memory.js";

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

function each<T>(count: number, validity: Validity, read: (row: number) => T): (T | null)[] {
  const values = new Array<T | null>(count);
  for (let row = 0; row < count; row++) values[row] = isValid(validity, row) ? read(row) : null;
  return values;
}

function inRange(date: Date): Date {
  if (!Number.isNaN(date.getTime())) return date;
  throw new RangeError("A date is more than about 270,000 years from 1970. Filter it out, or cast it to a string.");
}

export function readBytes(vector: Vector, count: number, validity: Validity): (Uint8Array | null)[] {
  const values = new Array<Uint8Array | null>(count).fill(null);
  eachBlob(vector, count, validity, (row, view, start, length) => {
    values[row] = new Uint8Array(view.buffer, view.byteOffset + start, length);
  });
  return values;
}

function readDecimals(vector: Vector, count: number, validity: Validity, type: DecimalType): (Decimal | null)[] {
  const width = decimalBytes(type);
  const view = new DataView(memoryOf(vector, count * width));
  const unscaled = (at: number): bigint => {
    if (width === 16) return (view.getBigInt64(at + 8, true) << 64n) + view.getBigUint64(at, true);
    return width === 8
      ? view.getBigInt64(at, true)
      : BigInt(width === 4 ? view.getInt32(at, true) : view.getInt16(at, true));
  };
  return each(count, validity, (row) => new Decimal(unscaled(row * width), type.scale));
}

function readLists(vector: Vector, count: number, validity: Validity, element: DataType): (unknown[] | null)[] {
  const entries = new Uint32Array(memoryOf(vector, count * 16));
  // A sliced list keeps elements that no row refers to, and those may be uninitialised.
  const size = bindings.list_vector_get_size(vector);
  const used = new Uint8Array(Math.ceil(size / 64) * 8);
  for (let row = 0; row < count; row++) {
    if (!isValid(validity, row)) continue;
    for (let i = entries[row * 4]!, end = i + entries[row * 4 + 2]!; i < end; i++) used[i >> 3]! |= 1 << (i & 7);
  }
  const elements = readValues(bindings.list_vector_get_child(vector), size, element, used);
  return each(count, validity, (row) => elements.slice(entries[row * 4]!, entries[row * 4]! + entries[row * 4 + 2]!));
}

function readFields(vector: Vector, count: number, validity: Validity, type: StructType): unknown[][] {
  return type.fields.map((field, i) =>
    readValues(bindings.struct_vector_get_child(vector, i), count, field.type, validity),
  );
}

function readStructs(vector: Vector, count: number, validity: Validity, type: StructType): unknown[] {
  const columns = readFields(vector, count, validity, type);
  return each(count, validity, (row) =>
    structValue(
      columns.map((column) => column[row]),
      type.fields,
    ),
  );
}

function readGeometries(vector: Vector, count: number, validity: Validity, { srid }: SpatialType): unknown[] {
  if (srid !== "varies") return readBytes(vector, count, validity).map((bytes) => bytes && readWkb(bytes, srid));
  const srids = readNumbers(bindings.struct_vector_get_child(vector, 1), count, { kind: "int" });
  const shapes = bindings.struct_vector_get_child(vector, 0);
  const blobs = readBytes(shapes, count, both(validityOf(shapes, count), validity));
  return blobs.map((bytes, row) => bytes && readWkb(bytes, srids[row]));
}

function both(a: Validity, b: Validity): Validity {
  return a && b ? Uint8Array.from(a, (bits, i) => bits & b[i]!) : (a ?? b);
}

/** `wanted` masks out rows that an enclosing value does not use. */
export function readValues(vector: Vector, count: number, type: DataType, wanted: Validity = null): unknown[] {
  const validity = both(validityOf(vector, count), wanted);
  const NumberArray = NUMBER_ARRAYS[type.kind];
  if (NumberArray) {
    const numbers = new NumberArray(memoryOf(vector, count * NumberArray.BYTES_PER_ELEMENT));
    return each(count, validity, (row) => numbers[row]);
  }
  switch (type.kind) {
    case "boolean": {
      const flags = new Uint8Array(memoryOf(vector, count));
      return each(count, validity, (row) => flags[row] !== 0);
    }
    case "date": {
      const days = new Int32Array(memoryOf(vector, count * 4));
      return each(count, validity, (row) => inRange(new Date(days[row]! * MILLIS_PER_DAY)));
    }
    case "bigint":
    case "timestamp":
    case "timestamp_ntz": {
      const longs = new BigInt64Array(memoryOf(vector, count * 8));
      return each(count, validity, (row) =>
        type.kind === "bigint" ? longs[row] : inRange(dateFromMicros(longs[row]!)),
      );
    }
    case "interval": {
      const memory = memoryOf(vector, count * 16);
      const [ints, longs] = [new Int32Array(memory), new BigInt64Array(memory)];
      return each(count, validity, (row) => {
        const [months, days, micros] = [ints[row * 4]!, ints[row * 4 + 1]!, longs[row * 2 + 1]!];
        return type.from
          ? { months, days: 0, micros: micros + BigInt(days) * 86_400_000_000n }
          : { months, days, micros };
      });
    }
    case "decimal":
      return readDecimals(vector, count, validity, type);
    case "string":
      return readBytes(vector, count, validity).map((bytes) => bytes && utf8.decode(bytes));
    case "binary":
    case "image":
      return readBytes(vector, count, validity).map((bytes) => bytes?.slice() ?? null);
    case "geometry":
    case "geography":
      return readGeometries(vector, count, validity, type);
    case "array":
      return readLists(vector, count, validity, type.element);
    case "map": {
      const entry = structOf([
        { name: "key", type: type.key },
        { name: "value", type: type.value },
      ]);
      const lists = readLists(vector, count, validity, entry) as ({ key: unknown; value: unknown }[] | null)[];
      return lists.map((list) => list && new Map(list.map(({ key, value }) => [key, value])));
    }
    case "struct":
      return readStructs(vector, count, validity, type);
    case "pixel":
      return readStructs(vector, count, validity, structForm(type)!);
    default:
      return new Array(count).fill(null);
  }
}

export function readNumbers(vector: Vector, count: number, type: DataType): Float64Array {
  const NumberArray = NUMBER_ARRAYS[type.kind];
  let numbers: Float64Array;
  if (NumberArray) {
    const raw = new NumberArray(memoryOf(vector, count * NumberArray.BYTES_PER_ELEMENT));
    numbers = raw instanceof Float64Array ? raw : new Float64Array(raw);
  } else if (type.kind === "bigint") {
    const halves = new Int32Array(memoryOf(vector, count * 8));
    numbers = new Float64Array(count);
    for (let row = 0; row < count; row++) numbers[row] = halves[row * 2 + 1]! * 2 ** 32 + (halves[row * 2]! >>> 0);
  } else {
    return Float64Array.from(readValues(vector, count, type), (value) => (value === null ? Number.NaN : Number(value)));
  }
  const validity = validityOf(vector, count);
  if (validity) for (let row = 0; row < count; row++) if (!isValid(validity, row)) numbers[row] = Number.NaN;
  return numbers;
}

/** The vector that holds a geometry column's shapes, and its validity. */
export function shapesOf(vector: Vector, count: number, type: DataType): [Vector, Validity] {
  const validity = validityOf(vector, count);
  if (!structForm(type)) return [vector, validity];
  const shapes = bindings.struct_vector_get_child(vector, 0);
  return [shapes, both(validityOf(shapes, count), validity)];
}
