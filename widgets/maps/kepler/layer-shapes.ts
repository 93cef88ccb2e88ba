// Where a layer's rows lie, for each way in which kepler.gl reads places from columns.
import { STRING } from "../../../core/sql/types.js";
import type { KeplerLayer } from "../../spec/kepler.js";
import { asPoints } from "../geometry/anchors.js";
import { ShapeBuilder } from "../geometry/builder.js";
import { type Decoded, decodedOf } from "../geometry/decode.js";
import { cellsOfColumn } from "../layers/cells.js";
import { Table } from "../table.js";
import { columnNamed, type Dataset } from "./dataset.js";

function fromCoordinates(length: number, columns: readonly Float64Array[]): Decoded {
  const builder = new ShapeBuilder();
  let drawn = 0;
  for (let row = 0; row < length; row++) {
    const path = columns.map((column) => column[row]!);
    if (!path.every((value, i) => Math.abs(value) <= (i % 2 === 0 ? 360 : 90))) continue;
    if (path.length === 2) builder.point(row, path[0]!, path[1]!);
    else builder.line(row, path);
    drawn++;
  }
  return decodedOf(
    builder.finish(),
    drawn,
    new Map(drawn < length ? [["without a valid longitude and latitude", length - drawn]] : []),
  );
}

/** Undefined where the layer names columns that its dataset lacks. */
export async function shapesOfLayer({ type, config }: KeplerLayer, dataset: Dataset): Promise<Decoded | undefined> {
  const { columns = {}, columnMode } = config;
  const geometry = columnMode !== "points" && dataset.geometries.get(columns.geojson ?? columns.geoarrow ?? "");
  if (geometry) return type === "geojson" ? geometry : { ...geometry, shapes: asPoints(geometry.shapes) };
  const cells = columnNamed(dataset, columns.hex_id)?.texts;
  if (cells) return cellsOfColumn(Table.of([{ name: "cell", type: STRING, values: cells }]), "cell");
  const names = type === "arc" || type === "line" ? ["lng0", "lat0", "lng1", "lat1"] : ["lng", "lat"];
  const coordinates = names.map((name) => columnNamed(dataset, columns[name])?.numbers);
  return coordinates.every((column) => column !== undefined) ? fromCoordinates(dataset.length, coordinates) : undefined;
}
