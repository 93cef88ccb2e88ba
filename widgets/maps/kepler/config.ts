// Checks a config, and fills in what it leaves unsaid, so that the picture and the live map start from the same one.
import { createHash } from "node:crypto";
import { clamp } from "../../spec/camera.js";
import type { KeplerConfig, KeplerLayer, Rgb } from "../../spec/kepler.js";
import { partCount } from "../../spec/shapes.js";
import { mix } from "../../spec/theme.js";
import { CREDENTIAL } from "../basemaps.js";
import { accent } from "../style/palettes.js";
import type { Dataset } from "./dataset.js";

/** A saved config, its inner part alone, or the JSON text of either. */
export type ConfigInput = KeplerConfig | Record<string, unknown> | string;

const TOOLTIP_FIELDS = 8;
const MANY_ROWS = 20_000;
const COORDINATE_NAMES = /^(.*?)(?:lat|latitude)$/i;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function plainData(input: unknown): unknown {
  try {
    return JSON.parse(typeof input === "string" ? input : JSON.stringify(input));
  } catch (cause) {
    throw new TypeError(`A Kepler config must be JSON, as map.config is. ${(cause as Error).message}`, { cause });
  }
}

function checkParts({ visState = {}, mapState = {}, mapStyle = {} }: Record<string, unknown>): void {
  const expect = (holds: boolean, what: string): void => {
    if (!holds) throw new TypeError(`In a Kepler config, ${what}.`);
  };
  expect([visState, mapState, mapStyle].every(isRecord), "visState, mapState and mapStyle must be objects");
  const { layers = [], filters = [] } = visState as Record<string, unknown>;
  expect(Array.isArray(filters) && filters.every(isRecord), "visState.filters must be a list of objects");
  expect(
    Array.isArray(layers) && layers.every((layer) => isRecord(layer) && isRecord(layer.config)),
    "visState.layers must be a list of objects, each with a config",
  );
  for (const name of ["longitude", "latitude", "zoom", "pitch", "bearing"]) {
    const value = (mapState as Record<string, unknown>)[name];
    expect(value === undefined || Number.isFinite(value), `mapState.${name} must be a number`);
    expect(name !== "latitude" || !(Math.abs(value as number) > 90), "mapState.latitude must lie between -90 and 90");
  }
}

/** A copy of the config in its saved form. */
export function parseConfig(input: ConfigInput | null | undefined): KeplerConfig {
  let saved = plainData(input ?? {});
  // A map that kepler.gl exported as JSON holds its config beside its data.
  if (isRecord(saved) && isRecord(saved.config) && "version" in saved.config) saved = saved.config;
  const inner = isRecord(saved) && "config" in saved ? saved.config : saved;
  const isEmpty = isRecord(inner) && Object.keys(inner).length === 0;
  if (
    !isRecord(saved) ||
    !isRecord(inner) ||
    !(isEmpty || ["visState", "mapState", "mapStyle", "uiState"].some((part) => part in inner))
  ) {
    throw new TypeError(
      'A Kepler config looks like { version: "v1", config: { visState, mapState, mapStyle } }, as map.config does.',
    );
  }
  if ((saved.version ?? "v1") !== "v1")
    throw new TypeError(
      `This Kepler config has version ${JSON.stringify(saved.version)}, not "v1". Load it in kepler.gl and export it again.`,
    );
  checkParts(inner);
  return { version: "v1", config: inner };
}

/** A pair such as `lat` and `lng`, or `pickup_latitude` and `pickup_longitude`. */
function coordinateColumns({ columns }: Dataset): Record<string, string> | undefined {
  const numeric = columns.filter(({ type }) => type === "real" || type === "integer").map(({ name }) => name);
  for (const lat of numeric) {
    const prefix = COORDINATE_NAMES.exec(lat)?.[1]?.toLowerCase();
    const lng = numeric.find(
      (name) =>
        prefix !== undefined && ["lng", "lon", "long", "longitude"].some((end) => name.toLowerCase() === prefix + end),
    );
    if (lng) return { lat, lng };
  }
  return undefined;
}

/** Of the layer that a frame gets by default. */
export const frameColor = (index: number): Rgb => accent(index, "dark").slice(0, 3) as Rgb;

function defaultLayer(dataset: Dataset, index: number): KeplerLayer[] {
  const { name, length } = dataset;
  const color = frameColor(index);
  const id = createHash("sha256").update(name).digest("hex").slice(0, 8);
  const layer = (type: string, columns: Record<string, string>, visConfig: Record<string, unknown>): KeplerLayer[] => [
    {
      id,
      type,
      config: { dataId: name, label: name, color, columns, isVisible: true, visConfig },
      visualChannels: { colorField: null, colorScale: "quantile" },
    },
  ];
  const radius = Math.round(clamp(400 / Math.sqrt(length), 4, 18));
  const shapes = dataset.geometries.get("geometry")?.shapes;
  if (shapes) {
    const [hasLines, hasPolygons] = [partCount(shapes.lines) > 0, partCount(shapes.polygons) > 0];
    const strokeColor = hasPolygons ? mix([...color, 255], [255, 255, 255, 255], 0.6).slice(0, 3) : color;
    const stroked = hasLines || (hasPolygons && length <= MANY_ROWS);
    const filled = hasPolygons || partCount(shapes.points) > 0;
    return layer(
      "geojson",
      { geojson: "geometry" },
      { opacity: hasPolygons ? 0.2 : 0.8, filled, stroked, strokeColor, thickness: hasLines ? 0.8 : 0.4, radius },
    );
  }
  const coordinates = coordinateColumns(dataset);
  if (coordinates) return layer("point", coordinates, { filled: true, radius });
  const cells = dataset.columns.find(({ type }) => type === "h3");
  return cells ? layer("hexagonId", { hex_id: cells.name }, { filled: true }) : [];
}

/** Gives a layer and a tooltip to each dataset that the config has never heard of. */
export function completeConfig({ version, config }: KeplerConfig, datasets: readonly Dataset[]): KeplerConfig {
  const { layers = [], interactionConfig, ...visState } = config.visState ?? {};
  const fieldsToShow = new Map(Object.entries(interactionConfig?.tooltip?.fieldsToShow ?? {}));
  // A dataset with a tooltip and no layer is one whose layers the user removed.
  const isKnown = (name: string): boolean =>
    fieldsToShow.has(name) || layers.some((layer) => layer.config.dataId === name);
  const added = datasets.flatMap((dataset, index) => (isKnown(dataset.name) ? [] : defaultLayer(dataset, index)));
  for (const { name, columns } of datasets.filter((dataset) => !fieldsToShow.has(dataset.name))) {
    const shown = columns.filter(({ type }) => type !== "geojson").slice(0, TOOLTIP_FIELDS);
    fieldsToShow.set(
      name,
      shown.map((column) => ({ name: column.name, format: null })),
    );
  }
  const tooltip = { enabled: true, ...interactionConfig?.tooltip, fieldsToShow: Object.fromEntries(fieldsToShow) };
  // The first layer lies on top.
  const all = [...added.reverse(), ...layers].map((layer, i) => ({ ...layer, id: layer.id ?? `layer${i}` }));
  return {
    version,
    config: { ...config, visState: { ...visState, layers: all, interactionConfig: { ...interactionConfig, tooltip } } },
  };
}

/** kepler.gl saves only what it could load. What waits for a frame that is not added yet must not be lost. */
export function withWaitingParts(
  reported: KeplerConfig,
  earlier: KeplerConfig,
  isAdded: (name: string) => boolean,
): KeplerConfig {
  const [now = {}, before = {}] = [reported.config.visState, earlier.config.visState];
  const layers = [
    ...(now.layers ?? []).filter(({ config }) => isAdded(config.dataId)),
    ...(before.layers ?? []).filter(({ config }) => !isAdded(config.dataId)),
  ];
  const isReady = ({ dataId }: { dataId: string | string[] }): boolean => [dataId].flat().every(isAdded);
  const filters = [
    ...(now.filters ?? []).filter(isReady),
    ...(before.filters ?? []).filter((filter) => !isReady(filter)),
  ];
  return { ...reported, config: { ...reported.config, visState: { ...now, layers, filters } } };
}

/** Leaves out the user's own basemaps that hold a key. */
export function withoutKeys(saved: KeplerConfig): KeplerConfig {
  const { mapStyle } = saved.config;
  if (!mapStyle?.mapStyles) return saved;
  const holdsKey = (style: unknown): boolean =>
    (isRecord(style) && Boolean(style.accessToken)) || CREDENTIAL.test(JSON.stringify(style));
  const mapStyles = Object.fromEntries(Object.entries(mapStyle.mapStyles).filter(([, style]) => !holdsKey(style)));
  return { ...saved, config: { ...saved.config, mapStyle: { ...mapStyle, mapStyles } } };
}
