// Reads and checks all of a job's properties, before any work starts.
import { fileURLToPath } from "node:url";
import { AvroSerializer } from "../avro/serializer.js";
import { IPV4_SIDE } from "../custom/index-schemes.js";
import { AOITilePyramid, type TilePyramid, WebMercatorTilePyramid } from "../projection.js";
import type { Rows } from "../rows.js";
import { FolderStore } from "../stores/folder.js";
import { HBaseStore } from "../stores/hbase/store.js";
import { PmtilesStore } from "../stores/pmtiles.js";
import type { TileStore } from "../stores/store.js";
import { type BinCounts, checkedLevels, MAX_LEVEL, type TileType } from "../tile.js";
import { type JobField, JobFields, readSeparator, type Separator } from "./fields.js";
import { type JobIndex, readIndex } from "./indexes.js";
import { describeSetting, invalid, type Setting, type Settings } from "./settings.js";
import { type MeasuredValues, readValues, type TextValues } from "./values.js";

export interface TextSource {
  readonly locations: readonly string[];
  readonly separator: Separator;
  /** Empty where quotes are ordinary characters. */
  readonly quote: string;
  readonly encoding: string | undefined;
}

export interface Job extends BinCounts {
  readonly id: string;
  readonly description: string;
  readonly store: TileStore;
  readonly source: TextSource | { readonly view: string };
  readonly fields: readonly JobField[];
  readonly index: JobIndex;
  readonly values: MeasuredValues | TextValues;
  /** Undefined where the data decides the bounds. */
  readonly tilePyramid: TilePyramid | undefined;
  readonly levels: readonly number[];
  readonly tileType: TileType | undefined;
  readonly serializer: AvroSerializer;
  readonly warnings: readonly string[];
}

/** A row that was not binned. */
export interface Example {
  readonly origin: number;
  readonly text: string;
}

export interface JobInput {
  /** What messages call one row. */
  readonly noun: "line" | "row";
  /**
   * `rows` has a column for each field, and the number of each row's `origin`. `textSql` shows a row in messages.
   * Where reading fails, `use` may be called again.
   */
  read<T>(use: (rows: Rows, textSql: string) => Promise<T>): Promise<T>;
  /** Where each of these rows is, with as much of its text as is known. */
  locate(examples: readonly Example[]): Promise<{ place: string; text: string }[]>;
}

const PROJECTIONS = {
  "EPSG:4326": "linear",
  areaofinterest: "linear",
  "EPSG:900913": "mercator",
  "EPSG:3857": "mercator",
  webmercator: "mercator",
} as const;
const EDGES = ["minx", "miny", "maxx", "maxy"];

function pathOf(setting: Setting): string {
  const location = setting.value.trim();
  // Aperture's examples write a relative path as file://data/points.
  if (!/^file:\/(\/\/|[^/])/i.test(location)) return location.replace(/^file:(\/\/)?/i, "");
  try {
    return fileURLToPath(location);
  } catch {
    throw invalid(setting, "is not a valid file URL. Give a plain path");
  }
}

function readSource(settings: Settings): Job["source"] {
  const view = settings.find(["source.view"]);
  const given = [settings.find(["source.location"]) ?? [], settings.list("source.location")]
    .flat()
    .filter(({ value }) => value.trim());
  const latest = given.filter(({ layer }) => given.every((other) => other.layer <= layer));
  if (view && latest[0]?.layer === view.layer) throw invalid(view, `contradicts ${describeSetting(latest[0])}`);
  if (view && view.layer > (latest[0]?.layer ?? -1)) return { view: view.value.trim() };
  if (!latest[0]) return settings.missing("source.location", "it names the file or folder to read");
  // A later single location replaces an earlier list, and a later list an earlier single one.
  const listed = given.filter(({ key }) => /\d$/.test(key));
  const locations = latest.some((setting) => listed.includes(setting))
    ? new Set([...latest, ...listed])
    : new Set(latest);
  const separator = readSeparator(settings, "parsing.separator") ??
    readSeparator(settings, "separator") ?? { text: "\t" };
  settings.find(["separator"]);
  const quote = settings.find(["parsing.quotechar"]);
  if (quote && quote.value.trim().length > 1) throw invalid(quote, "must be one character, or empty");
  return {
    locations: [...locations].map(pathOf),
    separator,
    quote: quote?.value.trim() ?? '"',
    encoding: settings.text("source.encoding"),
  };
}

function readTilePyramid(settings: Settings, index: JobIndex): TilePyramid | undefined {
  if (settings.choice(["projection", "projection.type"], PROJECTIONS) === "mercator") {
    if (index.type !== "ipv4") return new WebMercatorTilePyramid();
    throw invalid(
      settings.find(["projection", "projection.type"], () => 0)!,
      "is for longitudes and latitudes, not for the index type ipv4",
    );
  }
  const automatic = settings.flag("projection.autobounds");
  if (automatic) return undefined;
  const edges = EDGES.map((edge) => settings.number([`projection.${edge}`]));
  if (edges.every((edge) => edge === undefined)) {
    if (index.type === "ipv4") return new AOITilePyramid(0, 0, IPV4_SIDE, IPV4_SIDE);
    if (automatic === undefined) return undefined;
  }
  const [minX, minY, maxX, maxY] = edges.map(
    (edge, i) => edge ?? settings.missing(`projection.${EDGES[i]}`, "without autobounds, all four bounds are needed"),
  ) as [number, number, number, number];
  for (const axis of [0, 1]) {
    const [low, high] = [axis, axis + 2].map((i) => settings.find([`projection.${EDGES[i]}`])!);
    if (edges[axis]! >= edges[axis + 2]!) throw invalid(low!, `must be below ${describeSetting(high!)}`);
  }
  return new AOITilePyramid(minX, minY, maxX, maxY);
}

/** Groups of levels spare Spark's memory. Here one pass makes them all, so only their union matters. */
function readLevels(settings: Settings): number[] {
  const groups = [
    ...settings.list("levels"),
    ...settings.list("/binning.level"),
    ...[settings.find(["levels"]) ?? []].flat(),
  ];
  const levels = groups.flatMap((group) =>
    group.value
      .split(",")
      .filter((part) => part.trim())
      .flatMap((part) => {
        const [, first, last = first] = /^\s*(\d+)\s*(?:-\s*(\d+)\s*)?$/.exec(part) ?? [];
        if (!(Number(first) <= Number(last) && Number(last) <= MAX_LEVEL)) {
          throw invalid(group, `must list levels from 0 to ${MAX_LEVEL}, such as 0-3,5`);
        }
        return Array.from({ length: Number(last) - Number(first) + 1 }, (_, i) => Number(first) + i);
      }),
  );
  return levels.length > 0
    ? checkedLevels(levels)
    : settings.missing("levels.0", "it lists the levels to make, such as 0-8");
}

function readStore(settings: Settings): TileStore {
  const type = settings.oneOf(["/oculus.tileio.type"], ["file", "hbase", "pmtiles"]);
  if (type === "pmtiles") {
    const colors = settings.text("/oculus.tileio.pmtiles.colors");
    const scale = settings.oneOf(["/oculus.tileio.pmtiles.scale"], ["linear", "log"]);
    return new PmtilesStore(".", { colors: colors?.includes(",") ? colors.split(/\s*,\s*/) : colors, scale });
  }
  if (type !== "hbase") return new FolderStore(".", settings.text("/oculus.tileio.file.extension"));
  return new HBaseStore(
    settings.text("/hbase.master") ?? settings.missing("/hbase.master", "it gives the HBase master's host:port"),
  );
}

function readId(settings: Settings, index: JobIndex, value: string): string {
  const name = settings.text("name") ?? settings.missing("name", "it names the pyramid");
  const fields = index.names.join(".");
  const filled = name.replace(/\{(?:(v)|i(\d*))\}/g, (mark, v, number) =>
    v ? value : number ? (index.names[number] ?? mark) : fields,
  );
  return [settings.text("prefix") ?? [], filled === name ? [name, fields, value] : filled].flat().join(".");
}

export function readJob(settings: Settings): Job {
  const source = readSource(settings);
  const fields = new JobFields(settings, !("view" in source));
  const index = readIndex(settings, fields);
  const values = readValues(settings, fields);
  const codecs = { deflate: "deflate", snappy: "snappy", none: "null", null: "null", bzip2: "bzip2" } as const;
  const codec = settings.choice(["value.serializer.codec", "serialization.codecfactory"], codecs);
  const job = {
    id: readId(settings, index, values.name),
    description: settings.text("description") ?? "",
    store: readStore(settings),
    source,
    fields: fields.all,
    index,
    values,
    tilePyramid: readTilePyramid(settings, index),
    levels: readLevels(settings),
    xBinCount: settings.integer(["tileWidth"], 1, 2048) ?? 256,
    yBinCount: settings.integer(["tileHeight"], 1, 2048) ?? 256,
    tileType: settings.oneOf(["tileType"], ["dense", "sparse"]),
    serializer: new AvroSerializer(values.schema, { codec }),
  };
  return { ...job, warnings: settings.unused() };
}
