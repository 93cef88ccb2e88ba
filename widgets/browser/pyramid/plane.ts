// The live view of a pyramid that is not geographic. It needs no WebGL.
import { clamp } from "../../spec/camera.js";
import { formatterFor } from "../../spec/format.js";
import type { MountContext, MountedView } from "../../spec/link.js";
import {
  drawPlane,
  LEGEND_ROOM,
  type PlaneCamera,
  type PlaneContent,
  PlaneView,
  WHOLE_PLANE,
} from "../../spec/plane.js";
import { parentTile, tileKey } from "../../spec/tiles.js";
import type { TileIndex } from "../../spec/types.js";
import { cameraButtons, shareWheel } from "../deck/controls.js";
import { h, styled } from "../deck/dom.js";
import { legendElement } from "../deck/legend.js";
import { applyTheme, fontsLoaded } from "../deck/look.js";

const KEPT_TILES = 400;
/** How many levels the view may zoom past the deepest. */
const OVERZOOM = 6;
const SETTLE_MS = 80;

class Plane implements MountedView<PlaneContent> {
  private readonly canvas = h("canvas", "canvas");
  private readonly legend = h("div", "panel legends");
  private readonly readout = styled(h("div", ""), { whiteSpace: "pre-wrap", overflow: "hidden", marginTop: "6px" });
  private readonly root: HTMLElement;
  private readonly resizes = new ResizeObserver(() => this.moveTo(this.view.camera));
  /** Null for a tile that is empty or on its way. */
  private readonly images = new Map<string, ImageBitmap | null>();
  private reading: AbortController | undefined;
  private settling: number | undefined;

  constructor(
    element: HTMLElement,
    private readonly context: MountContext<PlaneContent>,
  ) {
    const { canvas } = this;
    const buttons = cameraButtons({ zoomIn: () => this.zoom(2), zoomOut: () => this.zoom(0.5) }, () =>
      this.moveTo(WHOLE_PLANE),
    );
    const side = styled(h("div", "side right", buttons, this.readout, this.legend), {
      width: `${LEGEND_ROOM - 20}px`,
      alignItems: "flex-start",
    });
    this.root = element.appendChild(h("div", "map", canvas, side));
    applyTheme(this.root, context.content.theme);
    const { top, height } = this.view.plot;
    styled(side, { top: `${top}px`, height: `${height}px` });
    if (context.link || window !== window.top) shareWheel(this.root);
    canvas.ariaLabel = context.content.title ?? "Pyramid";
    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = (event) => (canvas.hasPointerCapture(event.pointerId) ? this.pan(event) : this.read(event));
    canvas.ondblclick = (event) => this.zoom(2, event);
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(2 ** (-event.deltaY / (event.deltaMode === 0 ? 300 : 10)), event);
    };
    this.resizes.observe(this.root);
  }

  destroy(): void {
    clearTimeout(this.settling);
    this.reading?.abort();
    this.resizes.disconnect();
    this.root.remove();
  }

  /** Fetches the tiles in view, and draws them. */
  async settle(): Promise<void> {
    const { content, link } = this.context;
    const load = async (tile: TileIndex): Promise<void> => {
      const key = tileKey(tile);
      const known = this.images.get(key);
      // Setting it again makes it the last to be dropped.
      this.images.delete(key);
      this.images.set(key, known ?? null);
      if (known !== undefined) return;
      try {
        const png = content.tiles ? content.tiles[key] : await link?.request<Uint8Array | undefined>("tile", tile);
        if (png) this.images.set(key, await createImageBitmap(new Blob([png as BlobPart])));
      } catch (error) {
        this.images.delete(key);
        this.readout.textContent = `A tile could not be drawn: ${(error as Error).message}`;
      }
    };
    await Promise.all(this.view.tiles().map(load));
    for (const key of [...this.images.keys()].slice(0, -KEPT_TILES)) this.images.delete(key);
    this.draw(true);
  }

  private get view(): PlaneView {
    const { content, memory } = this.context;
    const size = { width: this.root.clientWidth, height: this.root.clientHeight };
    return new PlaneView(content, (memory.camera as PlaneCamera | undefined) ?? WHOLE_PLANE, size);
  }

  private moveTo({ u, v, zoom }: PlaneCamera): void {
    this.context.memory.camera = { u: clamp(u, 0, 1), v: clamp(v, 0, 1), zoom };
    this.draw(false);
    clearTimeout(this.settling);
    this.settling = window.setTimeout(() => this.settle(), SETTLE_MS);
  }

  private pan({ movementX, movementY }: PointerEvent): void {
    const { camera, across, down } = this.view;
    this.moveTo({ ...camera, u: camera.u - movementX / across, v: camera.v - movementY / down });
  }

  /** The place under the pointer stays where it is. */
  private zoom(factor: number, at?: MouseEvent): void {
    const { view } = this;
    const { camera } = view;
    const zoom = clamp(camera.zoom * factor, 0.5, 2 ** (view.content.levels.at(-1)!.z + OVERZOOM));
    const [u, v] = at ? view.fromScreen(at.offsetX, at.offsetY) : [camera.u, camera.v];
    this.moveTo({ u: u + ((camera.u - u) * camera.zoom) / zoom, v: v + ((camera.v - v) * camera.zoom) / zoom, zoom });
  }

  private read({ offsetX, offsetY }: PointerEvent): void {
    const { view } = this;
    const [here, beside] = [view.dataAt(offsetX, offsetY), view.dataAt(offsetX + 1, offsetY + 1)];
    const lines = (["x", "y"] as const).map((name, i) => {
      const { label = name, time } = view.content[name];
      return `${label}: ${formatterFor([here[i]!, beside[i]!], time ? "timestamp" : "number")(here[i]!)}`;
    });
    this.reading?.abort();
    this.reading = new AbortController();
    const show = (value?: string): void => this.readout.replaceChildren([...lines, value ?? []].flat().join("\n"));
    if (!this.context.link) show();
    this.context.link
      ?.request<string | undefined>("bin", { at: here, level: view.level.z }, this.reading.signal)
      .then(show, () => {});
  }

  /** Until the view has `settled`, coarser tiles stand in for those that have not come. */
  private draw(settled: boolean): void {
    const { view, canvas } = this;
    const shown = new Map<string, [TileIndex, ImageBitmap]>();
    for (let tile of view.tiles()) {
      while (!settled && tile.z > 0 && !this.images.has(tileKey(tile))) tile = parentTile(tile);
      const image = this.images.get(tileKey(tile));
      if (image) shown.set(tileKey(tile), [tile, image]);
    }
    Object.assign(canvas, { width: view.size.width * devicePixelRatio, height: view.size.height * devicePixelRatio });
    const context = canvas.getContext("2d")!;
    context.scale(devicePixelRatio, devicePixelRatio);
    drawPlane(
      context,
      view,
      [...shown.values()].sort(([a], [b]) => a.z - b.z),
    );
    this.legend.replaceChildren(legendElement(view.level.legend));
  }
}

export async function mount(
  element: HTMLElement,
  context: MountContext<PlaneContent>,
): Promise<MountedView<PlaneContent>> {
  const plane = new Plane(element, context);
  await fontsLoaded;
  await plane.settle();
  return plane;
}
