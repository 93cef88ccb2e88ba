// Decides what a file is, by its content first and its name second.
import { mapSome } from "../concurrency.js";
import { notify, SourceError, shown, unreadable } from "../errors.js";
import type { Reading } from "../source.js";
import { unzip } from "../storage/archive.js";
import type { InputFile } from "../storage/input-file.js";
import { extensionOf, schemeOf, stemOf } from "../storage/paths.js";
import { signatureOf } from "../storage/signature.js";
import { bytesOf } from "../text/encoding.js";
import { isWorkbook } from "./workbook.js";

const EXTENSIONS = {
  csv: "csv tsv tab psv tbl wkt",
  json: "json geojson topojson jsonl ndjson geojsonl geojsons",
  xml: "kml gpx",
  parquet: "parquet geoparquet pq",
  shapefile: "shp",
  geopackage: "gpkg",
  flatgeobuf: "fgb",
  osmpbf: "pbf",
  xlsx: "xlsx xlsm",
  zip: "zip kmz",
};

export type Kind = keyof typeof EXTENSIONS;

const KINDS = Object.keys(EXTENSIONS) as Kind[];
const COMPANION = /^(dbf|shx|prj|cpg)$/;

/** The kind that an extension, or the name of a format, stands for. */
export function kindNamed(name: string): Kind | undefined {
  return KINDS.find((kind) => kind === name || EXTENSIONS[kind].split(" ").includes(name));
}

/** Text can only be told apart by how it starts. */
async function kindOfText(file: InputFile, gzip: boolean, named: Kind | undefined): Promise<Kind> {
  for await (const chunk of bytesOf({ file, gzip })) {
    const start = chunk
      .toString("latin1", 0, 4096)
      .replace(/^[\xef\xbb\xbf\xff\xfe\p{Cc} ]+/u, "")
      .replaceAll("\0", "");
    if (/^(\{\s*["}]|\[\s*[{\]])/.test(start)) return "json";
    if (/^<[?!\w]/.test(start) && named !== "csv") return "xml";
    break;
  }
  return named ?? "csv";
}

export async function kindOf(file: InputFile): Promise<Kind> {
  if (isWorkbook(file)) return "xlsx";
  const extension = extensionOf(file.name);
  const named = kindNamed(extension);
  // Looking inside a remote Parquet file would fetch all of it.
  if (named === "parquet" && schemeOf(file.entry.path)) return named;
  if (COMPANION.test(extension))
    throw unreadable(file.path, `it is part of a shapefile. Open ${stemOf(file.name)}.shp.`);
  const head = await file.head(256);
  if (head.length === 0) throw unreadable(file.path, "it is empty.");
  const signature = signatureOf(head);
  if (!signature || signature.format === "gzip") {
    const isText = !named || ["csv", "json", "xml"].includes(named);
    return isText ? kindOfText(file, signature !== undefined, named) : named === "xlsx" ? "zip" : named;
  }
  const kind = kindNamed(signature.format);
  if (kind) return kind;
  throw unreadable(file.path, `it is ${signature.description}.`);
}

const isExtra = ({ name }: InputFile): boolean =>
  /^(readme|licen[cs]e(\.\w+)?$)/i.test(name) || COMPANION.test(extensionOf(name));

const kindByName = ({ name }: InputFile): Kind | undefined =>
  extensionOf(name) === "xml" ? undefined : kindNamed(extensionOf(name));

/**
 * Among several files, those that hold data: not a shapefile's companions, nor the notes that come with a download.
 * The `doubtful` ones are plain text beside tables, and could be either.
 */
function dataAmong(
  files: readonly InputFile[],
  isNamed: (file: InputFile) => boolean = () => false,
): { data: readonly InputFile[]; doubtful: readonly InputFile[] } {
  if (files.length === 1) return { data: files, doubtful: [] };
  const kinds = new Set(files.flatMap((file) => kindByName(file) ?? []));
  const isData = (file: InputFile): boolean =>
    kindByName(file) !== undefined ||
    (isNamed(file) ? !COMPANION.test(extensionOf(file.name)) : kinds.size === 0 && !isExtra(file));
  const others = kinds.has("csv") || kinds.has("json") ? files.filter((file) => !isData(file) && !isExtra(file)) : [];
  return { data: files.filter(isData), doubtful: others.filter(({ name }) => /^(txt|dat|)$/.test(extensionOf(name))) };
}

async function contentOf(archive: InputFile, { options }: Reading): Promise<readonly InputFile[]> {
  const files = await unzip(archive);
  if (files.some(isWorkbook)) return files.filter(isWorkbook);
  const { data, doubtful } = dataAmong(files);
  const layer = options.text("layer")?.toLowerCase();
  const isNamed = ({ name, path }: InputFile): boolean =>
    stemOf(name).toLowerCase() === layer || path.toLowerCase().endsWith(`/${layer}`);
  const named = (data.some(isNamed) ? data : doubtful).filter(isNamed);
  if (named.length === 1) return named;
  if (data.length === 0) throw unreadable(archive.path, "the archive holds no data file.");
  if (data.length === 1) {
    if (doubtful[0]) notify(archive.path, `passed over ${doubtful[0].name}. If it is data, the option layer picks it.`);
    return data;
  }
  const names = data.slice(0, 30).map(({ path }) => path.slice(archive.path.length + 2));
  throw unreadable(archive.path, `set the option layer to one of its files: ${names.join(", ")}.`);
}

/** The files to read, with archives unpacked. They must all be of one kind. */
export async function chooseFiles(listed: readonly InputFile[], reading: Reading): Promise<InputFile[]> {
  const filled = listed.length > 1 ? listed.filter(({ entry }) => entry.size !== 0) : listed;
  const { data, doubtful } = dataAmong(filled, ({ path }) => reading.paths.includes(path));
  if (doubtful[0]) {
    const fix = "If it is data too, name each file, or pick with pathGlobFilter.";
    notify(reading.paths[0]!, `passed over ${doubtful[0].name}. ${fix}`);
  }
  const files = (
    await mapSome(data, async (file) => ((await kindOf(file)) === "zip" ? contentOf(file, reading) : [file]))
  ).flat();
  const kinds = await mapSome(files, kindOf);
  const odd = kinds.findIndex((kind) => kind !== kinds[0]);
  if (odd < 0 || reading.options.text("format")) return files;
  throw new SourceError(
    `${shown(reading.paths[0]!)} holds files of different formats, such as ${files[0]!.name} and ${files[odd]!.name}. ` +
      "Open one of them, or set the option pathGlobFilter.",
  );
}
