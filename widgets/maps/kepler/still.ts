// A Kepler map as the canvas renderer can draw it, with no browser.
import { fitCamera } from "../../spec/camera.js";
import { basemapFor, KEPLER_BASEMAPS, type KeplerConfig, type KeplerLayer } from "../../spec/kepler.js";
import { drawnRows } from "../../spec/shapes.js";
import type { Bounds, Camera, Layer, LayerDescription, MapDescription, MapSpec, Size } from "../../spec/types.js";
import type { Decoded } from "../geometry/decode.js";
import { unite, WORLD } from "../geometry/extent.js";
import { binsOf } from "./bins.js";
import { Channels } from "./channels.js";
import type { Dataset } from "./dataset.js";
import { applyFilters, type Filtered } from "./filters.js";
import { shapesOfLayer } from "./layer-shapes.js";
import { heatOf, labelsOf, STYLERS } from "./layer-styles.js";

interface Placed {
  readonly layer: KeplerLayer;
  readonly dataset: Dataset;
  readonly decoded: Decoded;
  readonly filtered: Filtered;
}

const EVERY_ROW: Filtered = { shown: () => true, fitted: () => true };
const labelOf = ({ config }: KeplerLayer): string => String(config.label ?? config.dataId);

function drawingOf({ layer, dataset, decoded, filtered }: Placed, camera: Camera): Layer {
  const name = labelOf(layer);
  let channels = new Channels(layer, dataset, filtered);
  let { shapes } = decoded;
  if (layer.type === "heatmap") return { name, ...heatOf(channels, shapes.points, dataset.length, filtered.shown) };
  if (layer.type === "grid" || layer.type === "hexagon") {
    const bins = binsOf(layer, channels, shapes.points, decoded.frame ?? WORLD, filtered.shown);
    [channels, shapes] = [new Channels(bins.layer, bins.table, EVERY_ROW), bins.shapes];
  }
  const style = STYLERS.get(layer.type)!(channels, camera, shapes);
  const labels = layer.type === "geojson" ? undefined : labelsOf(layer, dataset, shapes.points, filtered.shown);
  return { kind: "features", name, legends: channels.legends, shapes, labels, ...style };
}

function countShown({ decoded, dataset, filtered }: Placed): number {
  const shown = drawnRows(decoded.shapes, dataset.length);
  return shown.reduce((count, placed, row) => count + (placed && filtered.shown(row) ? 1 : 0), 0);
}

/** The visible layers of a completed config, from the bottom up, each with its shapes and its filters. */
export class Still {
  private constructor(
    private readonly config: KeplerConfig["config"],
    private readonly placed: readonly Placed[],
    /** True of the live map too. */
    readonly notes: readonly string[],
    private readonly liveOnly: readonly string[],
  ) {}

  static async of({ config }: KeplerConfig, datasets: readonly Dataset[]): Promise<Still> {
    const { layers = [], filters = [] } = config.visState ?? {};
    const placed: Placed[] = [];
    const notes = new Set(
      datasets.filter(({ length }) => length === 0).map(({ name }) => `${name}: the frame has no rows`),
    );
    const liveOnly: string[] = [];
    for (const layer of layers.filter((layer) => layer.config.isVisible !== false).reverse()) {
      const dataset = datasets.find(({ name }) => name === layer.config.dataId);
      const drawable =
        (STYLERS.has(layer.type) || layer.type === "heatmap") &&
        layer.config.columnMode !== "table" &&
        layer.config.columnMode !== "neighbors";
      const decoded = dataset && drawable ? await shapesOfLayer(layer, dataset) : undefined;
      if (!dataset)
        notes.add(`The config's layer "${labelOf(layer)}" waits for a frame named "${layer.config.dataId}"`);
      else if (!drawable) liveOnly.push(`The ${layer.type} layer "${labelOf(layer)}" shows only in the live map`);
      else if (!decoded) notes.add(`The config's layer "${labelOf(layer)}" names columns that "${dataset.name}" lacks`);
      else {
        placed.push({ layer, dataset, decoded, filtered: applyFilters(filters, layer, dataset, decoded.shapes) });
        for (const note of decoded.notes) notes.add(datasets.length > 1 ? `${dataset.name}: ${note}` : note);
      }
    }
    return new Still(config, placed, [...notes], liveOnly);
  }

  /** The box to show where the config has no camera. */
  get frame(): Bounds {
    return this.#around((decoded) => decoded.frame);
  }

  spec(size: Size): MapSpec {
    const { mapState = {}, mapStyle } = this.config;
    const given = Object.fromEntries(
      ["longitude", "latitude", "zoom", "pitch", "bearing"].flatMap((name) =>
        mapState[name] === undefined ? [] : [[name, mapState[name]]],
      ),
    );
    const view = { bounds: this.frame, camera: given };
    const camera = fitCamera(view, size);
    const basemap = KEPLER_BASEMAPS[basemapFor(mapStyle?.styleType)]!;
    return {
      theme: basemap.theme,
      basemap: basemap.online !== undefined,
      view,
      layers: this.placed.map((placed) => drawingOf(placed, camera)),
      notes: [...this.notes, ...this.liveOnly],
    };
  }

  describe(size: Size): MapDescription {
    const layers = this.spec(size).layers.map(
      (layer, i): LayerDescription => ({
        mode: "vector",
        drawn: countShown(this.placed[i]!),
        skipped: this.placed[i]!.decoded.skipped,
        legend: layer.legends.flatMap((legend) => (legend.kind === "swatches" ? legend.entries : [])),
      }),
    );
    return { bounds: this.#around((decoded) => decoded.bounds), layers };
  }

  #around(boxOf: (decoded: Decoded) => Bounds | undefined): Bounds {
    return unite(this.placed.map(({ decoded }) => boxOf(decoded)).filter((box) => box !== undefined)) ?? [...WORLD];
  }
}
