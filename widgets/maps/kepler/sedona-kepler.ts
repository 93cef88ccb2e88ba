import type { DataFrame } from "../../../core/frame/dataframe.js";
import { isFrame } from "../../../core/frame/state.js";
import { checkOptions, withoutNulls } from "../options.js";
import type { SourceOptions } from "../source.js";
import type { ConfigInput } from "./config.js";
import { addFrame, KeplerMap } from "./kepler-map.js";

export interface KeplerFrameOptions extends SourceOptions {
  df?: DataFrame;
  /** What the side panel and the config call the frame. The default is `unnamed`. */
  name?: string;
}

export interface KeplerOptions extends KeplerFrameOptions {
  /** Settings that `map.config` or kepler.gl gave. Its layers find their frames by name. */
  config?: ConfigInput;
  /** In pixels. The default is 600. */
  height?: number;
  /** Has no effect: columns always travel in binary. */
  use_arrow?: boolean;
  /** Has no effect. */
  show_docs?: boolean;
}

const FRAME_KEYS = ["df", "name", "geometry", "crs"];
const MAP_KEYS = [...FRAME_KEYS, "config", "height", "use_arrow", "show_docs"];

/** Python's leading arguments by position, and the rest from one last object. */
function gather(
  args: readonly unknown[],
  positional: readonly string[],
  known: readonly string[],
  caller: string,
): KeplerOptions {
  const last = args.at(-1);
  const isObject = typeof last === "object" && last !== null && !isFrame(last) && !(last instanceof Promise);
  // In the place of the config, an object is the config itself unless it holds nothing but options.
  const isOptions =
    isObject &&
    (positional[args.length - 1] !== "config" ||
      (!("version" in last) && Object.keys(last).every((key) => known.includes(key))));
  const leading = (isOptions ? args.slice(0, -1) : args).map((value, i) => [
    positional[i] ?? `argument ${i + 1}`,
    value,
  ]);
  const options: KeplerOptions = withoutNulls({
    ...(isOptions ? last : {}),
    ...Object.fromEntries(leading.filter(([, value]) => value != null)),
  });
  checkOptions(options, known, caller);
  if (
    options.name !== undefined &&
    (typeof options.name !== "string" || options.name === "" || options.name in Object.prototype)
  ) {
    throw new TypeError(
      `${caller} cannot name a frame ${JSON.stringify(options.name)}. Give other text, such as "airports".`,
    );
  }
  return options;
}

/**
 * Makes a kepler.gl map, with a side panel for its layers, filters and basemap. Without a frame, the map is empty.
 *
 * @example
 * const cities = sedona.sql("SELECT 'Paris' AS city, ST_Point(2.35, 48.86) AS geometry");
 * const map = SedonaKepler.create_map(cities, { name: "cities", height: 500 });
 */
function create_map(options?: KeplerOptions): KeplerMap;
function create_map(df: DataFrame | null | undefined, options?: KeplerOptions): KeplerMap;
function create_map(
  df: DataFrame | null | undefined,
  name: string,
  config?: ConfigInput | KeplerOptions,
  height?: number,
): KeplerMap;
function create_map(...args: unknown[]): KeplerMap {
  const {
    df,
    name = "unnamed",
    config,
    height = 600,
    geometry,
    crs,
  } = gather(args, ["df", "name", "config", "height"], MAP_KEYS, "create_map");
  const map = new KeplerMap(config, height);
  if (df !== undefined) addFrame(map, df, name, { geometry, crs });
  return map;
}

/**
 * Adds a frame to a map, before or after it is shown. A frame of the same name is replaced.
 *
 * @example
 * const map = SedonaKepler.create_map();
 * SedonaKepler.add_df(map, sedona.sql("SELECT ST_Point(2.35, 48.86) AS geometry"), { name: "cities" });
 */
function add_df(map: KeplerMap, options: KeplerFrameOptions): void;
function add_df(map: KeplerMap, df: DataFrame, name?: string | KeplerFrameOptions, options?: KeplerFrameOptions): void;
function add_df(map: KeplerMap, ...args: unknown[]): void {
  if (!(map instanceof KeplerMap))
    throw new TypeError("add_df needs a map from SedonaKepler.create_map first, and then the frame.");
  const { df, name = "unnamed", geometry, crs } = gather(args, ["df", "name"], FRAME_KEYS, "add_df");
  addFrame(map, df!, name, { geometry, crs });
}

/** Sedona's maps on kepler.gl. */
export const SedonaKepler = { create_map, add_df };
