import { Painter } from "../../../core/tiles/paint.js";
import { openPyramid, Pyramid, showPyramidsWith } from "../../../core/tiles/pyramid.js";
import { locatePyramids } from "../../../core/tiles/viewer/locate.js";
import { DISPLAY, tracked } from "../../../host.js";
import { DeckMap } from "../deck-map.js";
import type { NotebookMap } from "../notebook-map.js";
import { checkOptions, splitOptions } from "../options.js";
import { pyramidLayer } from "./geographic.js";
import { PYRAMID_KEYS, type PyramidMapOptions } from "./options.js";

export type { PyramidMapOptions };

async function pyramidAt(location: string): Promise<Pyramid> {
  if (typeof location !== "string") throw new TypeError("plotPyramid takes a pyramid, or the path of one.");
  const found = (await locatePyramids(location)).flatMap(({ store, ids }) => ids.map((id) => ({ store, id })));
  if (found.length > 1)
    throw new Error(`${location} holds several pyramids. Name one: ${found.map(({ id }) => id).join(", ")}.`);
  return openPyramid(found[0]!.store, found[0]!.id);
}

async function mapOf(source: Pyramid | string, options: PyramidMapOptions): Promise<NotebookMap> {
  checkOptions(options, PYRAMID_KEYS, "plotPyramid");
  const pyramid = source instanceof Pyramid ? source : await pyramidAt(source);
  if (pyramid.metadata.zoomlevels.length === 0) throw new Error(`The pyramid ${pyramid.id} has no levels to show.`);
  const painter = await Painter.of(pyramid, options);
  if (pyramid.tilePyramid.projection === "EPSG:900913") {
    return new DeckMap([{ build: () => pyramidLayer(painter, options) }], splitOptions(options).map);
  }
  const { PlaneMap } = await import("./plane-map.js");
  return new PlaneMap(painter, options);
}

/**
 * Shows a pyramid, or the one at a path, as a map that pans and zooms. A Web Mercator pyramid lies on the basemap, and
 * any other has axes. A pyramid that is a cell's result shows this way by itself; call this to set options or to save.
 *
 * @example
 * const world = new WebMercatorTilePyramid();
 * const sum = { aggregate: (a: number, b: number) => a + b, finish: (total: number) => total };
 * const tiles = new RDDBinner().processDataByLevel([[[2.35, 48.86], 1]], new CartesianIndexScheme(), sum, [], [], world, [0, 1]);
 * const pyramid = await TileIO.folder().writeTileSet(world, "tilesets/paris", tiles, new AvroSerializer("double"));
 * const map = await plotPyramid(pyramid, { colors: "inferno", legend: "Visits" });
 */
export function plotPyramid(pyramid: Pyramid | string, options: PyramidMapOptions = {}): Promise<NotebookMap> {
  return tracked(mapOf(pyramid, options));
}

showPyramidsWith(async (pyramid) => (await mapOf(pyramid, {}))[DISPLAY]());
