import { createCanvas, GlobalFonts } from "@napi-rs/canvas";
import { encodePng } from "../../../core/functions/viz/png.js";
import { type Basemap, basemapColors, decodeBasemap } from "../../spec/basemap.js";
import { openingCamera, Projector, repeatsWorld } from "../../spec/camera.js";
import { heatImage } from "../../spec/heat.js";
import { drawLabels } from "../../spec/labels.js";
import { vertexHeights } from "../../spec/shapes.js";
import { css, FONTS, THEMES } from "../../spec/theme.js";
import { legendsInView } from "../../spec/tiles.js";
import type { Bounds, FeatureLayer, Legend, MapSpec, PictureSize, TileSource } from "../../spec/types.js";
import { assetPath, readAsset } from "../assets.js";
import { drawExtruded } from "./extrusion.js";
import { drawFurniture } from "./furniture.js";
import { drawGroundImage, drawTiles } from "./ground.js";
import { fillPolygons, outlinePolygons, strokeLines } from "./paths.js";
import { drawPoints } from "./points.js";
import type { Surface } from "./surface.js";

for (const { file, family } of FONTS) GlobalFonts.registerFromPath(assetPath(`${file}.woff2`), family);

let basemap: Basemap | undefined;

function drawBasemap(surface: Surface, spec: MapSpec): void {
  const { context, projector, pixelRatio } = surface;
  const colors = basemapColors(spec, projector.camera.zoom);
  context.fillStyle = css(colors.background);
  context.fillRect(0, 0, projector.size.width + 1, projector.size.height + 1);
  if (!colors.visible) return;
  basemap ??= decodeBasemap(JSON.parse(readAsset("basemap.json").toString()));
  fillPolygons(surface, basemap.land, colors.land);
  strokeLines(surface, basemap.provinces, colors.provinces, 1 / pixelRatio);
  fillPolygons(surface, basemap.lakes, colors.lakes);
  strokeLines(surface, basemap.borders, colors.borders, 1 / pixelRatio);
}

function drawFeatures(surface: Surface, layer: FeatureLayer): void {
  const { polygons, lines } = layer.shapes;
  if (layer.elevation !== undefined) drawExtruded(surface, polygons, layer.fill, vertexHeights(layer));
  else {
    fillPolygons(surface, polygons, layer.fill);
    if (layer.outline) outlinePolygons(surface, polygons, layer.outline);
  }
  strokeLines(surface, lines, layer.stroke, layer.width);
  drawPoints(surface, layer);
}

export async function render(
  spec: MapSpec,
  size: PictureSize,
  tiles: readonly (TileSource | undefined)[],
  signal: AbortSignal,
): Promise<Uint8Array> {
  const { pixelRatio } = size;
  const canvas = createCanvas(Math.round(size.width * pixelRatio), Math.round(size.height * pixelRatio));
  const context = canvas.getContext("2d");
  context.scale(pixelRatio, pixelRatio);
  const projector = new Projector(openingCamera(spec, size), size);
  const repeat = repeatsWorld(spec.view);
  const surfaceFor = (bounds: Bounds): Surface => ({
    context,
    projector,
    pixelRatio,
    shifts: repeat ? projector.worldShifts(bounds) : [0],
  });
  const world = surfaceFor([-180, -90, 180, 90]);
  // Data that crosses the antimeridian runs on past it.
  const surface = spec.view.wraps ? surfaceFor([-360, -90, 360, 90]) : world;
  const legends: Legend[] = [];
  drawBasemap(world, spec);
  for (const [i, layer] of spec.layers.entries()) {
    legends.unshift(...legendsInView(layer, projector));
    if (layer.kind === "features") drawFeatures(surface, layer);
    else if (layer.kind === "heat") {
      const { image, legend } = heatImage(layer, projector, repeat);
      drawGroundImage({ ...surface, shifts: repeat ? [-360, 0, 360] : [0] }, image);
      if (layer.hasLegend) legends.unshift(legend);
    } else if (tiles[i]) await drawTiles(world, layer, tiles[i], signal);
  }
  const labels = spec.layers.toReversed().flatMap((layer) => (layer.kind === "features" && layer.labels) || []);
  drawLabels(context, labels, projector, THEMES[spec.theme], surface.shifts);
  drawFurniture(surface, spec, legends);
  // A map's flat colours need none of the filters that the canvas's own encoder tries, at four times the cost.
  const { width, height, data } = context.getImageData(0, 0, canvas.width, canvas.height);
  return encodePng({ width, height, data: new Uint8Array(data.buffer, data.byteOffset, data.length) });
}
