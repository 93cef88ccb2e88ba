// A layer for a frame that is past the budget: the engine bins it, and the kernel serves tiles.
import { currentHost } from "../../../host.js";
import { countOf } from "../../spec/format.js";
import type { Bounds, RasterLayer } from "../../spec/types.js";
import { WORLD } from "../geometry/extent.js";
import type { BuiltLayer, LayerContext, LayerStyle } from "../layers/types.js";
import { tooltipOf } from "../style/tooltip.js";
import { Table } from "../table.js";
import { MAX_ZOOM, placed, TILE_PIXELS } from "./bins.js";
import type { Large } from "./budget.js";
import { measureOf } from "./measure.js";
import { TileServer } from "./server.js";
import { shadingOf } from "./shading.js";
import { type Survey, surveyOf } from "./survey.js";

/** Room for the dots and the heat at the edge of the data, as a share of its extent. */
const RIM = 0.03;

function widened([west, south, east, north]: Bounds): Bounds {
  const rim = Math.max(east - west, north - south, 1e-3) * RIM;
  return [Math.max(-180, west - rim), Math.max(-90, south - rim), Math.min(180, east + rim), Math.min(90, north + rim)];
}

function notesOf({ rows, drawn }: Survey, style: LayerStyle): string[] {
  const radius = style.metres?.radius === 1 ? undefined : style.metres;
  const options = {
    size: style.size ?? radius,
    height: style.elevation,
    label: style.label,
    time: style.time,
    line_color: style.stroke,
  };
  const unused = Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : [name]));
  return [
    `${countOf(drawn, "row")}, drawn as tiles${unused.length > 0 ? ` without ${unused.join(", ")}` : ""}`,
    ...(drawn < rows ? [`${countOf(rows - drawn, "row")} skipped: NULL, empty, NaN or out of range`] : []),
  ];
}

export async function tiledLayer(large: Large, style: LayerStyle, { theme }: LayerContext): Promise<BuiltLayer> {
  const signal = currentHost().signal();
  const progress = currentHost().progress("Binning the map's rows");
  try {
    const survey = await surveyOf(large, (boxed) => measureOf(boxed, style, theme, signal), signal);
    const { bounds = WORLD, drawn, fields, measure, base } = survey;
    const shading = shadingOf(base, measure, bounds, style, theme);
    const tooltipFor = (table: Table): ReturnType<typeof tooltipOf> =>
      tooltipOf(style.kind !== "heat" && (style.tooltip ?? true), table, [style.fill?.value]);
    const tooltip = tooltipFor(new Table(fields, []));
    const server = new TileServer({
      survey: { ...survey, bounds },
      rows: await placed(survey),
      style,
      theme,
      shading,
      shown: tooltip?.shown ?? [],
    });
    const levels =
      style.legend === false ? [] : Array.from({ length: MAX_ZOOM + 1 }, (_, z) => [z, shading(z).legend] as const);
    const layer: RasterLayer = {
      kind: "raster",
      name: style.name ?? "Tiles",
      legends: [],
      zoomLegends: Object.fromEntries(levels),
      bounds: widened(bounds),
      minZoom: 0,
      maxZoom: MAX_ZOOM,
      tileSize: TILE_PIXELS,
      opacity: style.opacity ?? 1,
      tooltip: tooltip?.layout,
    };
    return {
      layer,
      bounds: survey.bounds,
      drawn,
      skipped: survey.rows - drawn,
      notes: notesOf(survey, style),
      exportZoom: base.z,
      tiles: (tile, request) => server.tile(tile, request),
      async rowAt(place, request): Promise<string[] | undefined> {
        const found = await server.rowAt(place, request);
        return found?.length ? tooltipFor(found.renamed(fields))?.row(0) : undefined;
      },
    };
  } finally {
    progress.done();
  }
}
