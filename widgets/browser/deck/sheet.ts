// One version of a map's content on a stage: its painters, furniture and controls.
import type { PickingInfo } from "@deck.gl/core";
import { basemapColors } from "../../spec/basemap.js";
import { latitudeOf, longitudeOf, type Projector, repeatsWorld } from "../../spec/camera.js";
import type { DeckContent, DeckRequest, Selection } from "../../spec/deck-content.js";
import { countOf } from "../../spec/format.js";
import { drawLabels } from "../../spec/labels.js";
import type { Link } from "../../spec/link.js";
import { rowsTouching } from "../../spec/select.js";
import { css, THEMES } from "../../spec/theme.js";
import { legendsInView, tileKey, tilesInView } from "../../spec/tiles.js";
import { type Steps, stepsOf } from "../../spec/timeline.js";
import type { Layer, TileSource } from "../../spec/types.js";
import { basemapLayers } from "./basemap.js";
import { cameraButtons, layerSwitch } from "./controls.js";
import { h } from "./dom.js";
import { FeaturePainter } from "./feature-painter.js";
import { Furniture } from "./furniture.js";
import { HeatPainter, TilePainter } from "./image-painters.js";
import { Lasso } from "./lasso.js";
import type { OnlineLayer } from "./online.js";
import { inTime, type Painter, type TimeFilter } from "./painter.js";
import type { Stage } from "./stage.js";
import { stepRange, TimeSlider, type TimeState } from "./time-slider.js";
import { TooltipBox } from "./tooltip.js";

const REST_MS = 120;

/** What the user has set, which outlives a view that is put to sleep. */
export interface Settings {
  readonly hidden: Set<number>;
  time?: TimeState;
}

interface Surroundings {
  readonly stage: Stage;
  readonly online: OnlineLayer;
  readonly link: Link | undefined;
  readonly settings: Settings;
  resetView(): void;
}

export class Sheet {
  readonly element: HTMLElement;
  private readonly painters: Painter[];
  private readonly furniture: Furniture;
  private readonly tooltip = new TooltipBox();
  private readonly labels = h("canvas", "overlay");
  private readonly steps: Steps | undefined;
  private readonly slider: TimeSlider | undefined;
  private selection: Selection | undefined;

  constructor(
    readonly content: DeckContent,
    private readonly around: Surroundings,
  ) {
    const { spec } = content;
    const { stage, link, settings } = around;
    const redraw = (): void => this.draw();
    this.painters = spec.layers.map((layer, index) => this.painterOf(layer, index));
    this.furniture = new Furniture(spec);
    this.steps = stepsOf(spec.layers.flatMap((layer) => (layer.kind !== "raster" && layer.time) || []));
    if (this.steps) {
      const last = this.steps.labels.length - 1;
      settings.time = {
        cumulative: settings.time?.cumulative ?? true,
        step: Math.min(last, settings.time?.step ?? last),
      };
      this.slider = new TimeSlider(this.steps, settings.time, redraw);
    }
    const lasso =
      link &&
      spec.layers.some((layer) => layer.kind === "features") &&
      new Lasso((outline) => this.selectWithin(outline));
    const controls = h(
      "div",
      "side right",
      spec.layers.length > 1 && layerSwitch(spec.layers, settings.hidden, redraw),
      cameraButtons(stage.map, around.resetView),
      lasso && h("div", "panel buttons", ...lasso.buttons),
    );
    this.element = h(
      "div",
      "",
      this.labels,
      ...this.furniture.elements,
      lasso ? lasso.sheet : undefined,
      controls,
      this.slider?.element,
      this.tooltip.element,
    );
    this.showSelection(content.selection);
  }

  draw(moving = false): void {
    const { spec } = this.content;
    const { stage, online, settings } = this.around;
    const { projector } = stage;
    const colors = basemapColors(spec, projector.camera.zoom);
    const moment = { projector, repeat: repeatsWorld(spec.view), moving, time: this.timeFilter() };
    const shown = [...spec.layers.keys()].filter((index) => !settings.hidden.has(index));
    const layers = shown.flatMap((index) =>
      this.painters[index]!.paint({ ...moment, picked: this.selection?.[index] }),
    );
    stage.container.style.background = css(colors.background);
    stage.show(
      [...(colors.visible && online.credit === undefined ? basemapLayers(colors) : []), ...layers],
      online.labelsId,
    );
    this.furniture.showScale(projector);
    this.drawLabels(projector, shown);
    if (moving) {
      this.tooltip.hide();
      return;
    }
    this.furniture.showCredit(online.credit);
    this.furniture.showLegends(
      shown
        .toReversed()
        .flatMap((index) => [this.painters[index]!.legend ?? [], legendsInView(spec.layers[index]!, projector)].flat()),
    );
  }

  async tilesSettled(): Promise<void> {
    await Promise.all(this.painters.map((painter) => painter instanceof TilePainter && painter.settled()));
  }

  hover(info: PickingInfo): void {
    const found = this.rowUnder(info);
    const layer = found && this.content.spec.layers[found.layer];
    this.around.stage.container.style.cursor = found ? "pointer" : "";
    if (!found || layer?.kind !== "features" || !layer.tooltip) {
      this.hoverTiles(info);
      return;
    }
    const columns = this.content.extras?.[found.layer]?.columns;
    void this.tooltip.show(`${found.layer}/${found.row}`, info.x, info.y, layer.tooltip, async (signal) =>
      columns
        ? columns.map((column) => column[found.row]!)
        : this.ask({ kind: "row", version: this.content.version, ...found }, signal),
    );
  }

  click(x: number, y: number): void {
    const info = this.around.stage.pick(x, y);
    // A touch screen has no hover.
    if (info) this.hover(info);
    const found = this.rowUnder(info);
    if (!this.around.link || (!found && !this.selection)) return;
    this.select(found && this.painters.map((_, index) => Uint32Array.from(index === found.layer ? [found.row] : [])));
  }

  dispose(): void {
    this.slider?.setPlaying(false);
    this.tooltip.hide();
    for (const painter of this.painters) painter.dispose?.();
    this.element.remove();
  }

  /** Tiles know no rows, so the kernel is asked what lies under a pointer that has come to rest. */
  private hoverTiles({ x, y }: PickingInfo): void {
    const { link, stage, settings } = this.around;
    const { spec, version } = this.content;
    const index = spec.layers.findLastIndex(
      (layer, i) => layer.kind === "raster" && layer.tooltip && !settings.hidden.has(i),
    );
    const layer = spec.layers[index];
    if (!link || layer?.kind !== "raster" || !(x >= 0)) {
      this.tooltip.hide();
      return;
    }
    void this.tooltip.show(`${x},${y}`, x, y, layer.tooltip!, async (signal) => {
      await new Promise((resolve) => setTimeout(resolve, REST_MS));
      const { projector } = stage;
      const [east, south] = projector.unproject(x, y);
      const place = {
        longitude: longitudeOf(east - Math.floor(east)),
        latitude: latitudeOf(south),
        z: tilesInView(layer, projector)[0]?.z ?? 0,
      };
      return this.ask({ kind: "place", version, layer: index, place }, signal);
    });
  }

  private ask<T>(request: DeckRequest, signal?: AbortSignal): Promise<T> {
    return this.around.link!.request(request.kind, request, signal);
  }

  private painterOf(layer: Layer, index: number): Painter {
    const { version, extras, spec } = this.content;
    const id = `v${version}-${index}`;
    if (layer.kind === "features") return new FeaturePainter(id, layer, THEMES[spec.theme].land);
    if (layer.kind === "heat") return new HeatPainter(id, layer);
    const source: TileSource = async (tile, signal) =>
      extras ? extras[index]?.tiles?.[tileKey(tile)] : this.ask({ kind: "tile", version, layer: index, tile }, signal);
    return new TilePainter(id, layer, source, {
      arrived: () => this.draw(this.around.stage.map.isMoving()),
      failed: (error) => this.furniture.showStatus(`A tile could not be drawn: ${error.message}`),
    });
  }

  private timeFilter(): TimeFilter | undefined {
    return this.steps && { stepOf: this.steps.stepOf, range: stepRange(this.around.settings.time!, this.steps) };
  }

  private shifts(projector: Projector): number[] {
    return repeatsWorld(this.content.spec.view) ? projector.worldShifts([-360, -90, 360, 90]) : [0];
  }

  private drawLabels(projector: Projector, shown: readonly number[]): void {
    const { spec } = this.content;
    const time = this.timeFilter();
    const labels = shown.toReversed().flatMap((index) => {
      const layer = spec.layers[index]!;
      return (
        (layer.kind === "features" && layer.labels?.filter(({ row }) => inTime(time, layer.time?.values, row))) || []
      );
    });
    this.labels.hidden = labels.length === 0;
    if (this.labels.hidden) return;
    const { width, height } = projector.size;
    const context = Object.assign(this.labels, {
      width: width * devicePixelRatio,
      height: height * devicePixelRatio,
    }).getContext("2d")!;
    context.scale(devicePixelRatio, devicePixelRatio);
    drawLabels(context, labels, projector, THEMES[spec.theme], this.shifts(projector));
  }

  private rowUnder(info: PickingInfo | null): { layer: number; row: number } | undefined {
    if (!info?.layer || info.index < 0) return undefined;
    const rows = this.painters.map((painter) => painter.rowAt?.(info.layer!.id, info.index));
    const layer = rows.findIndex((row) => row !== undefined);
    return layer < 0 ? undefined : { layer, row: rows[layer]! };
  }

  private selectWithin(outline: number[]): void {
    const { stage, settings } = this.around;
    const [{ projector }, time] = [stage, this.timeFilter()];
    const selection = this.content.spec.layers.map((layer, index) => {
      if (layer.kind !== "features" || settings.hidden.has(index)) return new Uint32Array();
      return rowsTouching(layer.shapes, outline, projector, this.shifts(projector)).filter((row) =>
        inTime(time, layer.time?.values, row),
      );
    });
    this.select(selection.some((rows) => rows.length > 0) ? selection : undefined);
  }

  private select(selection: Selection | undefined): void {
    this.showSelection(selection);
    this.draw();
    this.ask({ kind: "select", version: this.content.version, selection }).catch((error: Error) =>
      this.furniture.showStatus(error.message),
    );
  }

  private showSelection(selection: Selection | undefined): void {
    this.selection = selection;
    const count = selection?.reduce((sum, rows) => sum + rows.length, 0);
    this.furniture.showStatus(count ? `${countOf(count, "feature")} selected` : "");
  }
}
