// `sedona.open`: finds out what a path holds, and gives one row for each feature.
import type { Table } from "../../sql/plan.js";
import { mapSome } from "../concurrency.js";
import { SourceError, unreadable } from "../errors.js";
import { type FileFormat, type FileRows, manifestOf, readFiles, unionOfFiles, uploadFiles } from "../file-source.js";
import { sourceFor } from "../formats.js";
import type { Reading } from "../source.js";
import type { InputFile } from "../storage/input-file.js";
import { openText, textOf } from "../text/encoding.js";
import { chooseFiles, type Kind, kindNamed, kindOf } from "./detect.js";
import type { JsonText } from "./feature-records.js";
import { featureTable } from "./features.js";
import { withGeometry } from "./locate.js";
import { readTables } from "./table.js";

type Read = FileFormat["read"];

function features(textIn: (file: InputFile) => Promise<JsonText>): Read {
  return async (files, reading) => {
    const { fields, readers } = await featureTable(await mapSome(files, textIn), reading.options);
    return uploadFiles(reading, fields, readers);
  };
}

async function jsonText(file: InputFile): Promise<JsonText> {
  const source = await openText(file);
  return { path: file.path, pieces: () => textOf(source) };
}

const READERS: Record<Kind, Read> = {
  csv: (files, reading) => readTables(files, reading, false),
  xlsx: (files, reading) => readTables(files, reading, true),
  json: features(jsonText),
  xml: features(async (file) => (await import("./xml-features.js")).xmlFeatures(file)),
  parquet: async (...input) => (await import("../parquet/read.js")).anyParquetFormat.read(...input),
  shapefile: async (...input) => (await import("../shapefile/read.js")).shapefileFormat.read(...input),
  geopackage: async (...input) => (await import("../geopackage/read.js")).geoPackageFormat.read(...input),
  osmpbf: async (...input) => (await import("../osm/read.js")).osmFormat.read(...input),
  flatgeobuf: async (files) =>
    unionOfFiles(await mapSome(files, (await import("../flatgeobuf/read.js")).flatGeobufRows), files),
  zip: ([file]) => Promise.reject(unreadable(file!.path, "it is an archive within an archive. Unpack it first.")),
};

async function readAny(files: readonly InputFile[], reading: Reading, named: Kind | undefined): Promise<FileRows> {
  const found = await kindOf(files[0]!);
  return READERS[named && named !== "zip" && found !== "xlsx" ? named : found](files, reading);
}

export async function openAnything(given: Reading): Promise<Table> {
  const [path] = given.paths;
  if (path === undefined) throw new SourceError("Nothing to open: pass a path to open(…).");
  if (/^jdbc:/i.test(path)) {
    const options = given.options.or({ url: path, dbtable: given.options.text("layer") });
    return withGeometry(await sourceFor("jdbc").read({ ...given, options }), path, given);
  }
  const manifest = await manifestOf(given);
  const options = given.options.or({ format: manifest?.format, ...manifest?.options });
  const reading = { ...given, options };
  const format = options.text("format")?.toLowerCase();
  const named = format === undefined ? undefined : kindNamed(format);
  const table =
    format === undefined || named
      ? await readFiles(
          { name: format ?? "data", choose: chooseFiles, read: (files, now) => readAny(files, now, named) },
          reading,
        )
      : await sourceFor(format).read(reading);
  return withGeometry(table, path, reading);
}
