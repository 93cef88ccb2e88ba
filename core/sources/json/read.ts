// `format("json")` and `format("geojson")`, which is the same but for members named `geometry`.
import { type Field, leafTypes, STRING, structOf, withSrid } from "../../sql/types.js";
import { mapSome } from "../concurrency.js";
import { blame, notify, unreadable } from "../errors.js";
import { type FileFormat, type FileRows, uploadFiles } from "../file-source.js";
import type { Reading } from "../source.js";
import type { InputFile } from "../storage/input-file.js";
import { openText, type TextFile } from "../text/encoding.js";
import { corruptColumnOf, modeOf } from "../text/modes.js";
import { type Conversion, converterOf, sridOfMember } from "./convert.js";
import { documentRecords, type JsonRecord, lineRecords } from "./records.js";
import { Shape } from "./shape.js";

function recordsIn(source: TextFile, { options, schema = [] }: Reading): AsyncGenerator<JsonRecord> {
  const exact = leafTypes(structOf(schema)).some(({ kind }) => kind === "decimal");
  const syntax = { exact, comments: options.flag("allowComments") };
  if (options.flag("multiLine")) return documentRecords(source, syntax);
  const keepsCorrupt = schema.some(({ name }) => name === corruptColumnOf(options));
  return lineRecords(source, syntax, (modeOf(options) ?? (keepsCorrupt ? "PERMISSIVE" : "FAILFAST")) !== "FAILFAST");
}

async function inferFields(
  sources: readonly TextFile[],
  reading: Reading,
  spatial: boolean,
): Promise<readonly Field[]> {
  const { options, schema } = reading;
  if (schema && !spatial) return schema;
  const shape = new Shape(spatial);
  const srids = new Set<number>();
  for (const source of sources) {
    for await (const { value, place } of recordsIn(source, reading)) {
      if (value) srids.add(sridOfMember(value.get("crs")) ?? 0);
      if (schema || (!value && modeOf(options) !== "PERMISSIVE")) continue;
      try {
        shape.add(value ?? new Map([[corruptColumnOf(options), "text"]]));
      } catch (error) {
        throw blame(error, source.file.path, place());
      }
    }
  }
  const srid = srids.size > 1 ? "varies" : ([...srids][0] ?? 0);
  if (schema) return schema.map(({ name, type }) => ({ name, type: withSrid(type, srid) }));
  const fields = shape.fields({
    srid,
    primitivesAsString: options.flag("primitivesAsString"),
    dropAllNull: options.flag("dropFieldIfAllNull"),
  });
  if (fields.length === 0)
    throw unreadable(sources[0]!.file.path, "it holds no data, so its columns are unknown. Give a schema.");
  return fields;
}

async function* rowsOf(
  source: TextFile,
  fields: readonly Field[],
  reading: Reading,
  spatial: boolean,
): AsyncGenerator<unknown[]> {
  const { options } = reading;
  const mode = modeOf(options);
  const corrupt = fields.findIndex(({ name, type }) => name === corruptColumnOf(options) && type.kind === STRING.kind);
  let problem: string | undefined;
  let told = corrupt >= 0;
  const conversion: Conversion = {
    options,
    srid: 0,
    mismatch(found) {
      problem ??= found;
    },
  };
  const converters = fields.map(({ type }) => converterOf(type, conversion));
  for await (const { value, raw, place } of recordsIn(source, reading)) {
    problem = value ? undefined : "it is not a JSON object.";
    conversion.srid = (spatial && sridOfMember(value?.get("crs"))) || 0;
    let row: unknown[];
    try {
      row = fields.map(({ name }, i) => converters[i]!(value?.get(name)));
    } catch (error) {
      throw blame(error, source.file.path, place());
    }
    if (problem !== undefined) {
      if (mode === "FAILFAST") throw unreadable(source.file.path, problem, place());
      if (mode === "DROPMALFORMED") continue;
      if (corrupt >= 0) row[corrupt] = raw ?? problem;
      if (!told) notify(source.file.path, `${place()}: ${problem} Such values are NULL; mode = FAILFAST refuses them.`);
      told = true;
    }
    yield row;
  }
}

async function read(files: readonly InputFile[], reading: Reading, spatial: boolean): Promise<FileRows> {
  const sources = await mapSome(files, (file) => openText(file));
  const fields = await inferFields(sources, reading, spatial);
  return uploadFiles(
    reading,
    fields,
    sources.map((source) => () => rowsOf(source, fields, reading, spatial)),
  );
}

export const jsonFormat: FileFormat = { name: "json", read: (files, reading) => read(files, reading, false) };
export const geoJsonFormat: FileFormat = { name: "geojson", read: (files, reading) => read(files, reading, true) };
