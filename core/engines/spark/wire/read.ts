// Spark's Arrow batches as collected values. It reads the buffers, since Arrow's own getters round times and decimals.

import { type Data, RecordBatchReader } from "apache-arrow";
import { readWkb } from "../../../geometry/wkb.js";
import type { Batch } from "../../../sql/batch.js";
import { isYearMonth } from "../../../sql/coercion.js";
import { MILLIS_PER_DAY } from "../../../sql/time/calendar.js";
import type { DataType, Field } from "../../../sql/types.js";
import { Decimal, dateFromMicros, structValue } from "../../../sql/values.js";
import { INTERVAL_PARTS, isCalendarInterval } from "./forms.js";
import { sridOfSedona, wkbOfSedona } from "./shapes.js";

type Reader<T = unknown> = (row: number) => T;

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

const viewOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): DataView =>
  new DataView(buffer, byteOffset, byteLength);

/** Text, binary, or the list of bytes that SedonaViz's types travel as. */
function bytesReader(data: Data): Reader<Uint8Array> {
  const { buffer, byteOffset } = (data.children[0] ?? data).values as Uint8Array;
  const offsets = data.valueOffsets;
  return (row) =>
    new Uint8Array(buffer, byteOffset + Number(offsets[row]), Number(offsets[row + 1]) - Number(offsets[row]));
}

function listReader<T>({ valueOffsets: offsets }: Data, item: Reader<T>): Reader<T[]> {
  return (row) => Array.from({ length: offsets[row + 1] - offsets[row] }, (_, i) => item(offsets[row] + i));
}

function structReader(data: Data, fields: readonly Field[]): Reader {
  const members = fields.map(({ type }, i) => readerOf(data.children[i]!, type));
  return (row) =>
    structValue(
      members.map((read) => read(row)),
      fields,
    );
}

function bytesValue(bytes: Uint8Array, type: DataType): unknown {
  switch (type.kind) {
    case "string":
      return utf8.decode(bytes);
    case "binary":
      return bytes.slice();
    case "image":
      // A length comes before the PNG.
      return bytes.slice(4);
    case "pixel": {
      const [x, y, resolutionX, resolutionY] = [0, 4, 8, 12].map((at) => viewOf(bytes).getInt32(at));
      return { x, y, resolutionX, resolutionY };
    }
    default:
      return readWkb(wkbOfSedona(bytes), sridOfSedona(bytes));
  }
}

function valueReader(data: Data, type: DataType): Reader {
  const { values } = data;
  switch (type.kind) {
    case "void":
      return () => null;
    case "boolean":
      return (row) => ((values[row >> 3] >> (row & 7)) & 1) === 1;
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint":
    case "float":
    case "double":
      return (row) => values[row];
    case "decimal": {
      const view = viewOf(values);
      return (row) =>
        new Decimal((view.getBigInt64(row * 16 + 8, true) << 64n) | view.getBigUint64(row * 16, true), type.scale);
    }
    case "date":
      return (row) => new Date(values[row] * MILLIS_PER_DAY);
    case "timestamp":
    case "timestamp_ntz":
      return (row) => dateFromMicros(values[row]);
    case "interval":
      if (isCalendarInterval(type)) return structReader(data, INTERVAL_PARTS.fields);
      return isYearMonth(type)
        ? (row) => ({ months: values[row], days: 0, micros: 0n })
        : (row) => ({ months: 0, days: 0, micros: values[row] });
    case "array":
      return listReader(data, readerOf(data.children[0]!, type.element));
    case "map": {
      const [key, value] = [type.key, type.value].map((part, i) => readerOf(data.children[0]!.children[i]!, part));
      const entries = listReader(data, (at) => [key!(at), value!(at)] as const);
      return (row) => new Map(entries(row));
    }
    case "struct":
      return structReader(data, type.fields);
    default: {
      const bytes = bytesReader(data);
      return (row) => bytesValue(bytes(row), type);
    }
  }
}

function readerOf(data: Data, type: DataType): Reader {
  if (data.nullCount === data.length) return () => null;
  const read = valueReader(data, type);
  return data.nullCount === 0 ? read : (row) => (data.getValid(row) ? read(row) : null);
}

export function* batchesOf(ipc: Uint8Array, fields: readonly Field[]): Iterable<Batch> {
  for (const { data, numRows: length } of RecordBatchReader.from(ipc)) {
    if (length === 0) continue;
    const each = <T>(read: Reader<T>): T[] => Array.from({ length }, (_, row) => read(row));
    const reader = (column: number): Reader => readerOf(data.children[column]!, fields[column]!.type);
    yield {
      fields,
      length,
      values: (column) => each(reader(column)),
      numbers: (column) => Float64Array.from(each(reader(column)), (value) => Number(value ?? Number.NaN)),
      wkb(column) {
        const shapes = data.children[column]!;
        const bytes = bytesReader(shapes);
        return each((row) => (shapes.getValid(row) ? wkbOfSedona(bytes(row)) : null));
      },
    };
  }
}
