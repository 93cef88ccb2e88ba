import { binText, type Painter } from "../../../core/tiles/paint.js";
import { tracked } from "../../../host.js";
import { legendEntries } from "../../spec/furniture.js";
import { type PlaneContent, PlaneView, WHOLE_PLANE } from "../../spec/plane.js";
import { MAX_TILES, tileKey } from "../../spec/tiles.js";
import type { MapDescription, PictureSize, TileIndex } from "../../spec/types.js";
import { chooseBasemap } from "../basemaps.js";
import { type Audience, NotebookMap, PICTURE_WIDTH } from "../notebook-map.js";
import { legendOf, tileSource } from "./layers.js";
import type { PyramidMapOptions } from "./options.js";

const DEFAULT_HEIGHT = 560;

/** A pyramid that is not geographic, on a plane with axes. */
export class PlaneMap extends NotebookMap {
  protected readonly asset = "plane.js";
  readonly #painter: Painter;
  readonly #options: PyramidMapOptions;

  constructor(painter: Painter, options: PyramidMapOptions) {
    super();
    this.#painter = painter;
    this.#options = options;
  }

  describe(): Promise<MapDescription> {
    const describe = async (): Promise<MapDescription> => {
      const { level } = new PlaneView(await this.#content(), WHOLE_PLANE, {
        width: PICTURE_WIDTH,
        height: this.outputHeight(),
      });
      const legend = legendEntries(level.legend);
      return {
        bounds: [...this.#painter.pyramid.metadata.bounds],
        layers: [{ mode: "tiles", drawn: 0, skipped: 0, legend }],
      };
    };
    return tracked(describe());
  }

  protected outputHeight(): number {
    return this.#options.height ?? DEFAULT_HEIGHT;
  }

  protected override async caption(): Promise<string> {
    return this.#options.title ?? String(this.#painter.pyramid);
  }

  protected async picture(size: PictureSize): Promise<Uint8Array> {
    const { renderPlane } = await import("./plane-picture.js");
    return renderPlane(
      new PlaneView(await this.#content(), WHOLE_PLANE, size),
      size.pixelRatio,
      tileSource(this.#painter),
    );
  }

  protected async content({ live }: Audience): Promise<PlaneContent> {
    const content = await this.#content();
    if (live) return content;
    const tiles: Record<string, Uint8Array> = {};
    const levels = [];
    for (const level of content.levels) {
      const room = levels.length === 0 ? Number.POSITIVE_INFINITY : MAX_TILES - Object.keys(tiles).length;
      const indexes = [];
      for await (const index of this.#painter.pyramid.indexes(level.z)) if (indexes.push(index) > room) break;
      if (indexes.length > room) break;
      levels.push(level);
      for (const index of indexes) {
        const png = await this.#painter.pictureOf(index);
        if (png) tiles[tileKey({ z: level.z, x: index.xIndex, y: 2 ** level.z - 1 - index.yIndex })] = png;
      }
    }
    return { ...content, levels, tiles };
  }

  protected override async answer(method: string, params: unknown, signal: AbortSignal): Promise<unknown> {
    if (method === "tile") return tileSource(this.#painter)(params as TileIndex, signal);
    const { at, level } = params as { at: [number, number]; level: number };
    const value = await this.#painter.pyramid.valueAt(...at, level);
    return value === undefined ? undefined : `value: ${binText(value)}`;
  }

  async #content(): Promise<PlaneContent> {
    const { title, legend, x_label, y_label, time_axis, map_style } = this.#options;
    const { bounds, zoomlevels } = this.#painter.pyramid.metadata;
    return {
      title,
      theme: chooseBasemap({ map_style }).theme,
      x: { from: bounds[0], to: bounds[2], label: x_label, time: time_axis === "x" },
      y: { from: bounds[1], to: bounds[3], label: y_label, time: time_axis === "y" },
      levels: await Promise.all(zoomlevels.map(async (z) => ({ z, legend: await legendOf(this.#painter, z, legend) }))),
    };
  }
}
