import { type BinCounts, checkBinCounts, Tile, type TileIndex } from "../tile.js";
import { readContainer } from "./container.js";

interface TileRecord extends TileIndex, BinCounts {
  values: unknown[];
  default?: unknown;
  meta?: Record<string, string> | null;
}

interface SparseEntry {
  xIndex: number;
  yIndex: number;
  value: unknown;
}

/** Gives plain data, without the records of one field, `value`, that Aperture wraps bins and list items in. */
function unwrap(value: unknown): unknown {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map(unwrap);
  if ("value" in value && Object.keys(value).length === 1) return unwrap(value.value);
  return structuredClone(value);
}

function denseBins({ xBinCount, yBinCount, values }: TileRecord): [position: number, value: unknown][] {
  if (values.length !== xBinCount * yBinCount) throw new Error(`it has ${values.length} values for its bins`);
  return values.map((_, position) => [
    position,
    values[Math.floor(position / yBinCount) + (position % yBinCount) * xBinCount],
  ]);
}

function sparseBins({ yBinCount, values }: TileRecord): [position: number, value: unknown][] {
  return (values as SparseEntry[])
    .map(({ xIndex, yIndex, value }): [number, unknown] => [xIndex * yBinCount + yIndex, value])
    .sort((a, b) => a[0] - b[0]);
}

function emptyLike(value: unknown): unknown {
  return typeof value === "number" ? 0 : Array.isArray(value) ? [] : null;
}

/** Reads a tile of any bin type: the file holds its schema. `source` names it in an error. */
export function readTile(file: Uint8Array, source: string): Tile {
  try {
    const container = readContainer(file);
    const record = container.record as TileRecord;
    checkBinCounts(record);
    const type = container.name?.endsWith("sparseTile") ? "sparse" : "dense";
    const bins = type === "dense" ? denseBins(record) : sparseBins(record);
    const values = bins.map(([, value]) => unwrap(value));
    return new Tile({
      ...record,
      type,
      positions: new Int32Array(bins.map(([position]) => position)),
      values,
      defaultValue: unwrap(record.default) ?? emptyLike(values[0]),
      meta: { ...record.meta },
    });
  } catch (cause) {
    throw new Error(`Cannot read ${source}: ${(cause as Error).message}.`, { cause });
  }
}
