// `format("geoparquet.metadata")`: one row for each file.
import { pathToFileURL } from "node:url";
import { arrayOf, DOUBLE, type Field, mapOf, STRING, structOf } from "../../sql/types.js";
import { shown } from "../errors.js";
import { type FileFormat, uploadFiles } from "../file-source.js";
import type { InputFile } from "../storage/input-file.js";
import { schemeOf } from "../storage/paths.js";
import { type GeoColumn, geoMetadataOf, readFooter } from "./footer.js";

const COLUMN = structOf([
  { name: "encoding", type: STRING },
  { name: "geometry_types", type: arrayOf(STRING) },
  { name: "bbox", type: arrayOf(DOUBLE) },
  { name: "crs", type: STRING },
  { name: "covering", type: STRING },
]);

const FIELDS: readonly Field[] = [
  { name: "path", type: STRING },
  { name: "version", type: STRING },
  { name: "primary_column", type: STRING },
  { name: "columns", type: mapOf(STRING, COLUMN) },
];

function describe({ encoding, geometry_types = [], bbox = [], crs, covering }: GeoColumn): object {
  return {
    encoding,
    geometry_types,
    bbox,
    crs: JSON.stringify(crs) ?? "",
    covering: covering && JSON.stringify(covering),
  };
}

async function* rowOf(file: InputFile): AsyncGenerator<unknown[]> {
  const geo = geoMetadataOf(await readFooter(file));
  const columns = geo && new Map(Object.entries(geo.columns).map(([name, column]) => [name, describe(column)]));
  yield [
    schemeOf(file.path) ? shown(file.path) : pathToFileURL(file.path).href,
    geo?.version,
    geo?.primary_column,
    columns,
  ];
}

export const metadataFormat: FileFormat = {
  name: "geoparquet.metadata",
  read: (files, reading) =>
    uploadFiles(
      reading,
      FIELDS,
      files.map((file) => () => rowOf(file)),
    ),
};
