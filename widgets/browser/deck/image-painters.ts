// Layers that are images on the ground: heat and tiles.
import type { Layer as DeckLayer } from "@deck.gl/core";
import { BitmapLayer } from "@deck.gl/layers";
import { type Box, boundsOf } from "../../spec/camera.js";
import { heatImage } from "../../spec/heat.js";
import { parentTile, tileBox, tileKey, tilesInView } from "../../spec/tiles.js";
import type { HeatLayer, Legend, RasterLayer, TileIndex, TileSource } from "../../spec/types.js";
import { FLAT, inTime, type Moment, type Painter } from "./painter.js";

const KEPT_TILES = 300;
const CRISP = { magFilter: "nearest" } as const;

function bitmap(id: string, image: ImageData | ImageBitmap, box: Box, opacity = 1, crisp = false): DeckLayer {
  const textureParameters = crisp ? CRISP : undefined;
  // deck.gl raises opacity to the power 1 / 2.2, and the picture does not.
  return new BitmapLayer({
    id,
    image,
    bounds: boundsOf(box),
    opacity: opacity ** 2.2,
    parameters: FLAT,
    textureParameters,
  });
}

export class HeatPainter implements Painter {
  legend: Legend | undefined;
  private drawn: { key: string; image: ImageData; box: Box } | undefined;

  constructor(
    private readonly id: string,
    private readonly layer: HeatLayer,
  ) {}

  paint({ projector, repeat, moving, time }: Moment): DeckLayer[] {
    const { layer } = this;
    const key = JSON.stringify([projector.camera, projector.size, time?.range]);
    if (!this.drawn || (!moving && key !== this.drawn.key)) {
      const { image, legend } = heatImage(layer, projector, repeat, (row) => inTime(time, layer.time?.values, row));
      this.drawn = { key, image: new ImageData(image.pixels, image.width, image.height), box: image.box };
      this.legend = layer.hasLegend ? legend : undefined;
    }
    return [bitmap(this.id, this.drawn.image, this.drawn.box)];
  }
}

export class TilePainter implements Painter {
  /** Null for a tile with nothing in it. The least recently shown come first. */
  private readonly loaded = new Map<string, ImageBitmap | null>();
  private readonly loading = new Map<string, AbortController>();
  private readonly arrivals = new Set<Promise<void>>();

  constructor(
    private readonly id: string,
    private readonly layer: RasterLayer,
    private readonly source: TileSource,
    private readonly events: { arrived(): void; failed(error: Error): void },
  ) {}

  /** Resolves when the tiles that have been asked for have come, or failed to. */
  async settled(): Promise<void> {
    await Promise.all(this.arrivals);
  }

  paint({ projector, moving }: Moment): DeckLayer[] {
    const wanted = new Map(tilesInView(this.layer, projector).map((tile) => [tileKey(tile), tile]));
    this.cancel((key) => !wanted.has(key));
    const shown = new Map<string, TileIndex>();
    for (const [key, tile] of wanted) {
      if (!moving && !this.loaded.has(key) && !this.loading.has(key)) this.load(key, tile);
      for (const standIn of this.standIns(tile)) shown.set(tileKey(standIn), standIn);
    }
    const layers = [...shown]
      .sort(([, a], [, b]) => a.z - b.z)
      .flatMap(([key, tile]) => {
        const image = this.loaded.get(key)!;
        this.loaded.delete(key);
        this.loaded.set(key, image);
        return image ? [bitmap(`${this.id}-${key}`, image, tileBox(tile), this.layer.opacity, this.layer.crisp)] : [];
      });
    for (const key of [...this.loaded.keys()].slice(0, -Math.max(KEPT_TILES, shown.size))) this.loaded.delete(key);
    return layers;
  }

  dispose(): void {
    this.cancel(() => true);
  }

  /** The tile if it has come; until then, what there is of a coarser or the next finer level. */
  private standIns(tile: TileIndex): TileIndex[] {
    for (let coarser = tile; coarser.z >= 0; coarser = parentTile(coarser))
      if (this.loaded.has(tileKey(coarser))) return [coarser];
    const finer = [0, 1, 2, 3].map((i) => ({ z: tile.z + 1, x: 2 * tile.x + (i & 1), y: 2 * tile.y + (i >> 1) }));
    return finer.filter((child) => this.loaded.has(tileKey(child)));
  }

  private cancel(unwanted: (key: string) => boolean): void {
    for (const [key, request] of this.loading) {
      if (!unwanted(key)) continue;
      request.abort();
      this.loading.delete(key);
    }
  }

  private load(key: string, tile: TileIndex): void {
    const request = new AbortController();
    this.loading.set(key, request);
    const arrival = this.source(tile, request.signal)
      .then((png) => (png ? createImageBitmap(new Blob([png as BlobPart]), { premultiplyAlpha: "none" }) : null))
      .then((image) => {
        if (request.signal.aborted) return;
        this.loading.delete(key);
        this.loaded.set(key, image);
        this.events.arrived();
      })
      // A failed tile stays listed as loading, so it is asked for again only after it has left the view.
      .catch((error: Error) => void (request.signal.aborted || this.events.failed(error)))
      .finally(() => this.arrivals.delete(arrival));
    this.arrivals.add(arrival);
  }
}
