import type { DataFrame } from "../../../core/frame/dataframe.js";
import { stateOf } from "../../../core/frame/state.js";
import { tracked } from "../../../host.js";
import { renderPng } from "../../export/png.js";
import type { ConfigReport, KeplerConfig, KeplerContent } from "../../spec/kepler.js";
import type { MapDescription, PictureSize } from "../../spec/types.js";
import { type Audience, NotebookMap, PICTURE_WIDTH } from "../notebook-map.js";
import { checkOptions } from "../options.js";
import type { SourceOptions } from "../source.js";
import { type ConfigInput, completeConfig, frameColor, parseConfig, withoutKeys, withWaitingParts } from "./config.js";
import { type Dataset, readDataset } from "./dataset.js";
import type { Still } from "./still.js";

export interface KeplerHtmlOptions {
  /** The default is `keplergl_map.html`. */
  file_name?: string;
  /** Takes the place of the map's own config, in the file only. */
  config?: ConfigInput;
  /** Hides the side panel. The default is false. */
  read_only?: boolean;
  /** Opens on the data, whatever the config's camera. The default is false. */
  center_map?: boolean;
  /** Lets in a basemap that holds an API key, which anyone who has the file can then read. The default is false. */
  include_keys?: boolean;
}

/** A frame that is read once, when the map first needs it. */
interface Entry {
  load(): Promise<Dataset>;
  loaded?: Dataset;
}

/** Adds a frame to a map. It is no method, since Sedona's API has it on `SedonaKepler`. */
export let addFrame: (map: KeplerMap, frame: DataFrame, name: string, options: SourceOptions) => void;

/** A kepler.gl map, as `SedonaKepler.create_map` gives it. */
export class KeplerMap extends NotebookMap {
  protected readonly asset = "kepler.js";
  #entries = new Map<string, Entry>();
  #config: KeplerConfig;
  #height: number;
  #revision = 0;
  #readOnly = false;
  /** Whether a picture was ever made, so that an output may show the map. */
  #drawn = false;

  static {
    addFrame = (map, frame, name, options) => map.#add(frame, name, options);
  }

  constructor(config: ConfigInput | undefined, height: number) {
    super();
    this.#config = parseConfig(config);
    this.#height = height;
  }

  /**
   * A copy of the map's settings. It follows what the user changes in the browser, and assigning it restores them.
   *
   * @example
   * const df = sedona.sql("SELECT ST_Point(2.35, 48.86) AS geometry");
   * const map = SedonaKepler.create_map(df, "cities");
   * map.config = { version: "v1", config: { mapStyle: { styleType: "positron" } } };
   * const twin = SedonaKepler.create_map(df, "cities", map.config);
   */
  get config(): KeplerConfig {
    const datasets = [...this.#entries.values()].flatMap(({ loaded }) => loaded ?? []);
    return structuredClone(datasets.length > 0 ? completeConfig(this.#config, datasets) : this.#config);
  }

  set config(config: ConfigInput) {
    this.#config = parseConfig(config);
    this.#revision++;
    this.#changed();
  }

  /** Of the output, in pixels. It can be assigned. */
  get height(): number {
    return this.#height;
  }

  set height(height: number) {
    checkOptions({ height }, ["height"], "A Kepler map");
    this.#height = height;
    this.#changed();
  }

  /**
   * Writes the map, with its data and its side panel, as one file that works offline.
   *
   * @example
   * const map = SedonaKepler.create_map(sedona.sql("SELECT ST_Point(2.35, 48.86) AS geometry"), "cities");
   * await map.save_to_html({ file_name: "cities.html", read_only: true });
   */
  save_to_html(options?: KeplerHtmlOptions): Promise<void>;
  save_to_html(file_name: string, options?: KeplerHtmlOptions): Promise<void>;
  save_to_html(first?: string | KeplerHtmlOptions, second?: KeplerHtmlOptions): Promise<void> {
    const options = typeof first === "string" ? { ...second, file_name: first } : (first ?? {});
    checkOptions(options, ["file_name", "config", "read_only", "center_map", "include_keys"], "save_to_html");
    const copy = new KeplerMap(options.config ?? this.#config, this.#height);
    if (options.center_map) {
      const { longitude: _x, latitude: _y, zoom: _zoom, ...rest } = copy.#config.config.mapState ?? {};
      copy.#config.config.mapState = rest;
    }
    copy.#entries = new Map(this.#entries);
    copy.#readOnly = options.read_only === true;
    return copy
      .to_html(options.file_name ?? "keplergl_map.html", { include_keys: options.include_keys })
      .then(() => {});
  }

  describe(): Promise<MapDescription> {
    return tracked(this.#settle().then(({ still }) => still.describe({ width: PICTURE_WIDTH, height: this.#height })));
  }

  protected outputHeight(): number {
    return this.#height;
  }

  protected override async caption(): Promise<string> {
    return this.#entries.size > 0 ? `Kepler map of ${[...this.#entries.keys()].join(", ")}` : "Kepler map";
  }

  protected async picture(size: PictureSize): Promise<Uint8Array> {
    this.#drawn = true;
    return renderPng((await this.#settle()).still.spec(size), size);
  }

  protected async content({ live, includeKeys }: Audience): Promise<KeplerContent> {
    const { datasets, config, still, revision } = await this.#settle();
    return {
      tables: datasets.map(({ name, length, columns }, i) => ({ name, length, columns, color: frameColor(i) })),
      config: includeKeys ? config : withoutKeys(config),
      revision: live ? revision : 0,
      frame: still.frame,
      notes: still.notes,
      readOnly: this.#readOnly,
      online: process.env.REDROCK_OFFLINE !== "1",
    };
  }

  protected override async answer(method: string, params: unknown, signal: AbortSignal): Promise<unknown> {
    if (method === "redraw") return this.redrawPictures();
    if (method !== "config") return super.answer(method, params, signal);
    const { config, revision, view } = params as ConfigReport;
    if (revision !== this.#revision) return undefined;
    this.#config = withWaitingParts(parseConfig(config), this.#config, (name) => this.#entries.has(name));
    return this.notify("changed", view);
  }

  #add(frame: DataFrame, name: string, options: SourceOptions): void {
    stateOf(frame);
    const replaced = this.#entries.get(name);
    let reading: Promise<Dataset> | undefined;
    const entry: Entry = {
      load: async () => {
        try {
          reading ??= readDataset(frame, name, options);
          entry.loaded = await reading;
          return entry.loaded;
        } catch (error) {
          // An interrupt must not spoil the map for good.
          reading = undefined;
          throw error;
        }
      },
    };
    this.#entries.set(name, entry);
    if (!this.#drawn) return;
    // A frame that cannot be drawn fails its own cell, and leaves the map that is on show as it was.
    const withdraw = (error: unknown): never => {
      if (this.#entries.get(name) === entry) replaced ? this.#entries.set(name, replaced) : this.#entries.delete(name);
      throw error;
    };
    void tracked(entry.load().then(() => this.refresh(), withdraw));
  }

  #changed(): void {
    if (this.#drawn) void tracked(this.refresh());
  }

  async #settle(): Promise<{ datasets: Dataset[]; config: KeplerConfig; still: Still; revision: number }> {
    const [given, revision] = [this.#config, this.#revision];
    const datasets = await Promise.all([...this.#entries.values()].map((entry) => entry.load()));
    const config = completeConfig(given, datasets);
    const { Still } = await import("./still.js");
    return { datasets, config, still: await Still.of(config, datasets), revision };
  }
}
