import type { KeplerColumn, KeplerFilter, KeplerLayer } from "../../spec/kepler.js";
import { ringsContain } from "../../spec/shapes.js";
import type { Shapes } from "../../spec/types.js";
import { anchorsOf } from "../geometry/anchors.js";
import { columnNamed, type Dataset } from "./dataset.js";

export type RowTest = (row: number) => boolean;

export interface Filtered {
  readonly shown: RowTest;
  /** The rows that scales are fitted to. A time filter leaves them alone, so that colours hold during playback. */
  readonly fitted: RowTest;
}

/** A cell as kepler.gl's scales and filters see it. */
export function valueAt({ type, numbers, texts }: KeplerColumn, row: number): number | string | boolean | null {
  if (!numbers) return texts?.[row] ?? null;
  const value = numbers[row]!;
  return Number.isNaN(value) ? null : type === "boolean" ? value === 1 : value;
}

function columnTest({ dataId, name, value }: KeplerFilter, dataset: Dataset): RowTest | undefined {
  const column = columnNamed(dataset, [name].flat()[[dataId].flat().indexOf(dataset.name)]);
  if (!column) return undefined;
  if (column.type === "boolean")
    return typeof value === "boolean" ? (row) => valueAt(column, row) === value : undefined;
  if (!Array.isArray(value) || value.length === 0) return undefined;
  const { numbers } = column;
  if (numbers) return (row) => numbers[row]! >= value[0] && numbers[row]! <= value[1];
  const chosen = new Set(value);
  return (row) => chosen.has(valueAt(column, row));
}

function areaTest({ value }: KeplerFilter, shapes: Shapes): RowTest | undefined {
  const shell = (value as { geometry?: { coordinates?: number[][][] } } | undefined)?.geometry?.coordinates?.[0];
  if (!Array.isArray(shell)) return undefined;
  const positions = shell.flatMap(([x, y]) => [x!, y!]);
  const anchors = anchorsOf(shapes);
  return (row) => {
    const anchor = anchors.get(row);
    return anchor !== undefined && ringsContain(positions, [0, shell.length], anchor.longitude, anchor.latitude);
  };
}

export function applyFilters(
  filters: readonly KeplerFilter[],
  layer: KeplerLayer,
  dataset: Dataset,
  shapes: Shapes,
): Filtered {
  const tests = filters.flatMap((filter) => {
    if (filter.enabled === false) return [];
    const test =
      filter.type !== "polygon"
        ? columnTest(filter, dataset)
        : filter.layerId?.includes(layer.id!) && areaTest(filter, shapes);
    return test ? [{ test, narrowsScales: filter.type !== "timeRange" && filter.type !== "polygon" }] : [];
  });
  return {
    shown: (row) => tests.every(({ test }) => test(row)),
    fitted: (row) => tests.every(({ test, narrowsScales }) => !narrowsScales || test(row)),
  };
}
