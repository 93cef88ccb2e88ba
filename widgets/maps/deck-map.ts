import type { DataFrame } from "../../core/frame/dataframe.js";
import { currentHost, tracked } from "../../host.js";
import { renderPng } from "../export/png.js";
import type { DeckContent, DeckRequest, Selection } from "../spec/deck-content.js";
import { countOf } from "../spec/format.js";
import type { MapDescription, PictureSize } from "../spec/types.js";
import { chooseBasemap } from "./basemaps.js";
import type { LayerRecipe } from "./layers/types.js";
import { type Audience, NotebookMap, PICTURE_WIDTH } from "./notebook-map.js";
import {
  checkNames,
  checkOptions,
  checkValues,
  type MapOptions,
  splitOptions,
  VIEW_KEYS,
  withoutNulls,
} from "./options.js";
import { buildScene, describeScene, exportedContent, type Scene } from "./scene.js";

interface Plan {
  readonly recipes: readonly LayerRecipe[];
  readonly options: MapOptions;
}

const DEFAULT_HEIGHT = 500;
const ignore = (): void => {};

function checked(plan: Plan): Plan {
  checkValues(plan.options);
  checkOptions(withoutNulls(plan.options.initial_view_state ?? {}), VIEW_KEYS, "initial_view_state");
  checkNames(plan.options.api_keys ?? {}, ["carto", "mapbox", "google_maps"], "api_keys");
  chooseBasemap(plan.options);
  return plan;
}

/** A map of one or more layers, drawn by deck.gl. `plot` and `SedonaPyDeck` make these. */
export class DeckMap<Options extends object = MapOptions> extends NotebookMap {
  protected readonly asset = "deck.js";
  /** With every update that has been asked for, unless it failed. */
  #plan: Plan;
  /** Settles when the updates asked for so far have. */
  #scene: Promise<Scene>;
  /** What the views show. */
  #current: { readonly scene: Scene; readonly plan: Plan; readonly version: number } | undefined;
  #selection: Selection | undefined;
  readonly #listeners = new Set<(rows: DataFrame) => unknown>();

  constructor(recipes: readonly LayerRecipe[], options: MapOptions = {}) {
    super();
    this.#plan = checked({ recipes, options });
    this.#scene = this.#build(this.#plan);
    // A failure is reported by whatever next uses the map.
    currentHost().track(this.#scene.then(ignore, ignore));
  }

  describe(): Promise<MapDescription> {
    return tracked(
      this.#scene.then((scene) => describeScene(scene, { width: PICTURE_WIDTH, height: this.outputHeight() })),
    );
  }

  /**
   * Makes a new map with the layers of `others` above this one's, and a switch for each layer.
   * Where the maps differ in title, view or basemap, the earliest has its way.
   *
   * @example
   * const zone = sedona.sql("SELECT ST_Buffer(ST_Point(2.35, 48.86), 0.5) AS geometry");
   * const city = sedona.sql("SELECT ST_Point(2.35, 48.86) AS geometry");
   * plot(zone, { name: "Zone" }).add(plot(city, { name: "Paris" }));
   */
  add(...others: DeckMap<object>[]): DeckMap<Options> {
    const plans = [this, ...others].map((map) => {
      if (map instanceof DeckMap) return map.#plan;
      throw new TypeError("add takes maps made by plot or SedonaPyDeck. To add a frame, write map.add(plot(frame)).");
    });
    const options = plans
      .toReversed()
      .flatMap((plan) => Object.entries(plan.options).filter(([, value]) => value !== undefined));
    return new DeckMap(
      plans.flatMap((plan) => plan.recipes),
      Object.fromEntries(options),
    );
  }

  /**
   * Changes options, or with `df` the frame, and redraws the map wherever it shows. An option set to undefined goes
   * back to its default. If the change fails, the map stays as it was.
   *
   * @param layer Which layer of a combined map to change, by name or from 0. The default is the first.
   * @example
   * const map = plot(sedona.sql("SELECT id, ST_Point(id, id) AS geometry FROM range(10)"));
   * await map.update({ color: "id", title: "Ten points" });
   */
  async update(changes: Partial<Options> & { df?: DataFrame }, layer: number | string = 0): Promise<void> {
    const [earlier, before] = [this.#plan, this.#scene];
    const { recipes, options } = earlier;
    const index = this.#layerIndex(layer);
    const { map, layer: own } = splitOptions(changes, recipes[index]!.raises);
    if ("map_style" in map) map.map_style ??= recipes[0]!.mapStyle;
    const changed = Object.keys(own).length === 0 ? recipes[index] : recipes[index]!.with?.(own);
    if (!changed) throw new TypeError(`This layer has no options to change, such as ${Object.keys(own)[0]}.`);
    const plan = checked({ recipes: recipes.with(index, changed), options: { ...options, ...map } });
    this.#plan = plan;
    const next = before.then(ignore, ignore).then(() => this.#build(plan));
    this.#scene = next.catch(() => {
      if (this.#plan === plan) this.#plan = this.#current?.plan ?? earlier;
      return before;
    });
    this.#scene.catch(ignore);
    return tracked(next.then(() => this.refresh()));
  }

  /**
   * The rows last picked in the live map with a click, a box or a lasso. It has no rows while nothing is picked.
   *
   * @param layer Which layer's rows, by name or from 0. The default is the topmost layer that has any picked.
   * @example
   * const map = plot(sedona.sql("SELECT id, ST_Point(id, id) AS geometry FROM range(10)"));
   * await map.show();
   * await map.selection().show();
   */
  selection(layer?: number | string): DataFrame {
    if (!this.#current) throw new Error("This map has not been drawn yet. Show it, or await map.describe(), first.");
    const { layers } = this.#current.scene;
    const picked = this.#selection?.findLastIndex((rows) => rows.length > 0) ?? -1;
    const index =
      layer !== undefined
        ? this.#layerIndex(layer)
        : picked >= 0
          ? picked
          : layers.findLastIndex((built) => built.select);
    const rows = layers[index]?.select?.(this.#selection?.[index] ?? new Uint32Array());
    if (!rows) throw new TypeError("A heatmap or a layer of tiles has no rows to pick.");
    return rows;
  }

  /**
   * Calls `listener` with the picked rows whenever they change. Returns a function that stops it.
   *
   * @example
   * const points = sedona.sql("SELECT id, ST_Point(id, id) AS geometry FROM range(10)");
   * const [overview, detail] = [plot(points), plot(points)];
   * overview.on_select((rows) => detail.update({ df: rows }));
   */
  on_select(listener: (rows: DataFrame) => unknown): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  protected outputHeight(): number {
    return this.#plan.options.height ?? DEFAULT_HEIGHT;
  }

  protected override async caption(): Promise<string> {
    const { spec, layers } = await this.#scene;
    const drawn = layers.reduce((sum, built) => sum + built.drawn, 0);
    return [spec.title ?? (drawn > 0 ? `Map of ${countOf(drawn, "row")}` : "Map"), ...spec.notes].join(". ");
  }

  protected async picture(size: PictureSize): Promise<Uint8Array> {
    const { spec, layers } = await this.#scene;
    return renderPng(
      spec,
      size,
      layers.map((built) => built.tiles),
    );
  }

  protected async content({ live, includeKeys }: Audience): Promise<DeckContent> {
    await this.#scene;
    const { scene, version } = this.#current!;
    const content = live
      ? { spec: scene.spec, version, selection: this.#selection }
      : await exportedContent(scene, currentHost().signal());
    return { ...content, spec: { ...content.spec, online: scene.basemap.online(includeKeys) } };
  }

  protected override async answer(_method: string, params: unknown, signal: AbortSignal): Promise<unknown> {
    const request = params as DeckRequest;
    if (request.version !== this.#current?.version) throw new Error("The map has changed since this view was drawn.");
    const { layers } = this.#current.scene;
    if (request.kind === "row") return layers[request.layer]?.tooltip?.row(request.row);
    if (request.kind === "place") return layers[request.layer]?.rowAt?.(request.place, signal);
    if (request.kind === "tile") return layers[request.layer]?.tiles?.(request.tile, signal);
    this.#selection = request.selection;
    const report = (error: unknown): void => console.error("A map's on_select listener failed:", error);
    await Promise.all(
      [...this.#listeners].map(async (listener) => listener(this.selection())).map((call) => call.catch(report)),
    );
    return undefined;
  }

  async #build(plan: Plan): Promise<Scene> {
    const scene = await buildScene(plan.recipes, plan.options);
    this.#current = { scene, plan, version: (this.#current?.version ?? 0) + 1 };
    this.#selection = undefined;
    return scene;
  }

  #layerIndex(layer: number | string): number {
    const names = this.#plan.recipes.map(({ name }, i) => name ?? this.#current?.scene.spec.layers[i]?.name ?? "");
    const index = typeof layer === "number" ? layer : names.indexOf(layer);
    if (this.#plan.recipes[index]) return index;
    throw new RangeError(
      `This map has no layer ${JSON.stringify(layer)}. Its layers are: ${names.map((name, i) => `${i} "${name}"`).join(", ")}.`,
    );
  }
}
