// Every format by name. Each is loaded when first used.
import { didYouMean } from "../sql/errors.js";
import { SourceError } from "./errors.js";
import type { FileFormat } from "./file-source.js";
import type { Source } from "./source.js";
import type { Sink } from "./write/sink.js";

function files(format: () => Promise<FileFormat>, sink?: () => Promise<Sink>): Source {
  const source: Source = {
    read: async (reading) => (await import("./file-source.js")).readFiles(await format(), reading),
  };
  if (sink)
    source.write = async (...request) =>
      (await import("./write/save-files.js")).saveFiles(await sink(), source, ...request);
  return source;
}

const SOURCES: Readonly<Record<string, Source>> = {
  csv: files(
    async () => (await import("./csv/read.js")).csvFormat,
    async () => (await import("./csv/write.js")).csvSink,
  ),
  text: files(
    async () => (await import("./text/read.js")).textFormat,
    async () => (await import("./text/write.js")).textSink,
  ),
  json: files(
    async () => (await import("./json/read.js")).jsonFormat,
    async () => (await import("./json/write.js")).jsonSink,
  ),
  geojson: files(
    async () => (await import("./json/read.js")).geoJsonFormat,
    async () => (await import("./json/write.js")).geoJsonSink,
  ),
  parquet: files(
    async () => (await import("./parquet/read.js")).parquetFormat,
    async () => (await import("./parquet/write.js")).parquetSink,
  ),
  geoparquet: files(
    async () => (await import("./parquet/read.js")).geoParquetFormat,
    async () => (await import("./parquet/write-geo.js")).geoParquetSink,
  ),
  "geoparquet.metadata": files(async () => (await import("./parquet/metadata.js")).metadataFormat),
  shapefile: files(
    async () => (await import("./shapefile/read.js")).shapefileFormat,
    async () => (await import("./shapefile/write.js")).shapefileSink,
  ),
  geopackage: files(
    async () => (await import("./geopackage/read.js")).geoPackageFormat,
    async () => (await import("./geopackage/write.js")).geoPackageSink,
  ),
  osmpbf: files(async () => (await import("./osm/read.js")).osmFormat),
  stac: { read: async (reading) => (await import("./stac/read.js")).readStac(reading) },
  jdbc: {
    read: async (reading) => (await import("./jdbc/source.js")).readJdbc(reading),
    write: async (...request) => (await import("./jdbc/source.js")).writeJdbc(...request),
  },
};

export const isFormat = (name: string): boolean => Object.hasOwn(SOURCES, name.toLowerCase());

export function sourceFor(format: string): Source {
  if (isFormat(format)) return SOURCES[format.toLowerCase()]!;
  if (/^(hive|orc|avro|delta|iceberg)$/i.test(format)) {
    throw new SourceError(`The embedded engine has no ${format} format: it needs a cluster (see docs/cluster.md).`);
  }
  const names = Object.keys(SOURCES);
  throw new SourceError(
    `Unknown format "${format}".${didYouMean(format, names)} The formats are ${names.join(", ")}; sedona.open reads more.`,
  );
}
