import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { AOITilePyramid, AvroSerializer, CartesianIndexScheme, CSVBinner, RDDBinner } from "redrock";
import { afterEach, beforeEach, vi } from "vitest";
import { sedona } from "../support/sedona.js";

export const REDROCK = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const SHARED = fileURLToPath(new URL("../../../shared/", import.meta.url));

/** Reference files that are not part of the project. Tests that need them skip without them. */
export const reference = (path: string) => join(SHARED, path);
export const noReferences = !existsSync(reference("data/aperture"));

/** Runs each test in an empty working folder, and gathers its warnings. */
export function inScratchFolders() {
  const home = process.cwd();
  const warnings: string[] = [];
  let folder: string;
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), "redrock-tiles-"));
    process.chdir(folder);
    warnings.length = 0;
    vi.spyOn(console, "warn").mockImplementation((text) => void warnings.push(text));
  });
  afterEach(() => {
    vi.restoreAllMocks();
    process.chdir(home);
    rmSync(folder, { recursive: true, force: true });
  });
  return warnings;
}

export function write(path: string, content: string | Uint8Array) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

/** Every file under a folder, by its path. */
export function filesUnder(folder: string) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [path.slice(folder.length + 1), readFileSync(path, "base64")]));
}

/** Properties of which those without a prefix of their own get `oculus.binning.`. Undefined ones are left out. */
export const properties = (short: Record<string, unknown>) =>
  Object.fromEntries(
    Object.entries(short)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => [/^(oculus|hbase)\./.test(key) ? key : `oculus.binning.${key}`, value]),
  );

export const bounds = (minx, miny, maxx, maxy) =>
  Object.fromEntries(Object.entries({ minx, miny, maxx, maxy }).map(([edge, value]) => [`projection.${edge}`, value]));
export const AUTOBOUNDS = bounds();

/** Columns x, y and v; one tile of 4 × 4 bins over the square from 0 to 4. */
export const BASE = {
  "source.location": "data.csv",
  name: "out",
  "parsing.separator": ",",
  "parsing.x.index": 0,
  "parsing.y.index": 1,
  "parsing.v.index": 2,
  "index.field.0": "x",
  "index.field.1": "y",
  ...bounds(0, 0, 4, 4),
  "levels.0": "0",
  tileWidth: 4,
  tileHeight: 4,
};

export function runJob(data: string | Uint8Array | undefined, changes = {}) {
  if (data !== undefined) write("data.csv", data);
  return new CSVBinner(sedona).run(properties({ ...BASE, ...changes }));
}

/** A level's bins that hold something, by "column,row" across the whole level from its bottom left. */
export async function binsOf(pyramid, level = pyramid.metadata.zoomlevels.at(-1)) {
  const bins = {};
  for await (const tile of pyramid.tiles(level)) {
    for (const { x, y, value } of tile.bins()) {
      if (tile.type === "dense" && Object.is(value, tile.defaultValue)) continue;
      bins[`${tile.xIndex * tile.xBinCount + x},${(tile.yIndex + 1) * tile.yBinCount - 1 - y}`] = value;
    }
  }
  return bins;
}

export const binned = async (data, changes = {}) => binsOf((await runJob(data, changes)).pyramid);

export const SQUARE = new AOITilePyramid(0, 0, 16, 16);
export const SUM = { aggregate: (a, b) => a + b, finish: (sum) => sum };

/** Writes the sums of `[x, y, value]` points, with 4 × 4 bins a tile. */
export function writePoints(
  tileIO,
  id,
  points,
  levels,
  { square = SQUARE, serializer = new AvroSerializer("double") } = {},
) {
  const pairs = points.map(([x, y, value]) => [[x, y], value]);
  const tiles = new RDDBinner().processDataByLevel(
    pairs,
    new CartesianIndexScheme(),
    SUM,
    [],
    [],
    square,
    levels,
    4,
    4,
  );
  return tileIO.writeTileSet(square, id, tiles, serializer);
}
