// From a frame to the columns that kepler.gl gets.
import type { DataFrame } from "../../../core/frame/dataframe.js";
import { type DataType, type Field, isDatetime, isIntegral, isNumeric, isSpatial } from "../../../core/sql/types.js";
import { countOf } from "../../spec/format.js";
import { type KeplerColumn, type KeplerTable, toExact } from "../../spec/kepler.js";
import { vertexCount } from "../../spec/shapes.js";
import { type Decoded, shapesOfColumn } from "../geometry/decode.js";
import { geometryColumn, locate, readUpTo, type SourceOptions } from "../source.js";
import { type Table, textOf } from "../table.js";

const MAX_ROWS = 1_000_000;
const MAX_VERTICES = 5_000_000;
const ADVICE =
  "kepler.gl holds all of its data in the browser. Use plot(df), which draws any size, or filter the frame first.";
const H3_INDEX = /^8[0-9a-f]{14}$/;

export interface Dataset extends KeplerTable {
  /** By the name of each geometry column. */
  readonly geometries: ReadonlyMap<string, Decoded>;
}

/** Sedona calls the drawn column `geometry`, and configs rely on that. kepler.gl needs all names to differ. */
function namesOf(fields: readonly Field[], drawn: number | undefined): string[] {
  const taken = new Set(drawn === undefined ? [] : ["geometry"]);
  return fields.map((field, column) => {
    if (column === drawn) return "geometry";
    let name = field.name || "column";
    for (let copy = 2; taken.has(name); copy++) name = `${field.name}_${copy}`;
    taken.add(name);
    return name;
  });
}

const textsOf = (values: readonly unknown[], type: DataType): (string | null)[] =>
  values.map((value) => (value === null ? null : textOf(value, type)));

function attributeColumn(table: Table, column: number, name: string): KeplerColumn {
  const { type } = table.fields[column]!;
  if (isNumeric(type)) {
    const numbers = table.numbers(column).map((value) => (Number.isFinite(value) ? value : Number.NaN));
    const rounded =
      type.kind === "decimal" ||
      type.kind === "float" ||
      (type.kind === "bigint" && numbers.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER));
    const texts = rounded ? textsOf(table.values(column), type) : undefined;
    return { name, type: isIntegral(type) ? "integer" : "real", numbers, texts };
  }
  const values = table.values(column);
  const asNumbers = (): Float64Array => Float64Array.from(values, (value) => Number(value ?? Number.NaN));
  if (type.kind === "boolean") return { name, type: "boolean", numbers: asNumbers() };
  const texts = textsOf(values, type);
  if (isDatetime(type)) return { name, type: "timestamp", numbers: asNumbers(), texts };
  const isCells = texts.some((text) => text !== null) && texts.every((text) => text === null || H3_INDEX.test(text));
  return { name, type: isCells ? "h3" : "string", texts };
}

const tooLarge = (name: string, limit: string): RangeError =>
  new RangeError(`SedonaKepler takes at most ${limit} in a frame, and "${name}" has more. ${ADVICE}`);
const tooManyVertices = (name: string): RangeError =>
  tooLarge(name, `${MAX_VERTICES.toLocaleString("en-US")} vertices`);

export async function readDataset(frame: DataFrame, name: string, options: SourceOptions): Promise<Dataset> {
  let spatial: number[] = [];
  const located = await locate(frame, options, (fields) => {
    const all = fields.flatMap(({ type }, column) => (isSpatial(type) ? [column] : []));
    spatial =
      all.length > 0 || options.geometry !== undefined
        ? [...new Set([geometryColumn(fields, options.geometry), ...all])]
        : [];
    return spatial;
  });
  const { table, passed } = await readUpTo(located, { rows: MAX_ROWS, vertices: MAX_VERTICES });
  if (passed) throw passed === "rows" ? tooLarge(name, countOf(MAX_ROWS, "row")) : tooManyVertices(name);
  const names = namesOf(table.fields, spatial[0]);
  const geometries = new Map<string, Decoded>();
  spatial.forEach((column, i) => {
    try {
      geometries.set(names[column]!, shapesOfColumn(table, located.geometries[i]!));
    } catch (error) {
      // A further column that is not in degrees stays on the map as text.
      if (i === 0 || !(error instanceof RangeError)) throw error;
    }
  });
  const vertices = [...geometries.values()].reduce((sum, decoded) => sum + vertexCount(decoded.shapes), 0);
  if (vertices > MAX_VERTICES) throw tooManyVertices(name);
  const columns = names.map((name, column): KeplerColumn => {
    const decoded = geometries.get(name);
    return decoded ? { name, type: "geojson", shapes: toExact(decoded.shapes) } : attributeColumn(table, column, name);
  });
  return { name, length: table.length, columns, geometries };
}

export const columnNamed = ({ columns }: KeplerTable, name: unknown): KeplerColumn | undefined =>
  columns.find((column) => column.name === name);
