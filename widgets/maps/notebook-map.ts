import { extname } from "node:path";
import { currentHost, DISPLAY, type MimeBundle, type Output, tracked } from "../../host.js";
import { gzippedAsset } from "../export/assets.js";
import { localPath, saveFile } from "../export/file.js";
import { base64, framedHtml, type Page, pageHtml } from "../export/html.js";
import { markPng } from "../export/png-mark.js";
import type { MapDescription, PictureSize } from "../spec/types.js";
import { Cover, hasComms } from "./cover.js";
import { checkNames } from "./options.js";

export interface SaveOptions {
  /** Of a PNG, in CSS pixels. The default is 900. */
  width?: number;
  /** Of a PNG, in CSS pixels. The default is the map's height. */
  height?: number;
  /** Image pixels for each CSS pixel: 2 or 3 suits print. The default is 1. */
  pixel_ratio?: number;
  /** Lets API keys into an HTML file, where anyone who has the file can read them. The default is false. */
  include_keys?: boolean;
}

/** Who the content is for. A live view can ask for more later; an exported one must be given everything. */
export interface Audience {
  readonly live: boolean;
  readonly includeKeys: boolean;
}

export const PICTURE_WIDTH = 900;
const SAVE_KEYS = ["width", "height", "pixel_ratio", "include_keys"];
const MAX_SIDE = 16_384;
const MAX_PIXELS = 64e6;

function checkedSize(size: PictureSize): PictureSize {
  const { width, height, pixelRatio } = size;
  for (const [name, value, least] of [
    ["width", width, 16],
    ["height", height, 16],
    ["pixel_ratio", pixelRatio, 0.25],
  ] as const) {
    if (!(Number.isFinite(value) && value >= least)) {
      throw new RangeError(`${name} must be a number of at least ${least}, not ${String(value)}.`);
    }
  }
  if (Math.max(width, height) * pixelRatio > MAX_SIDE || width * height * pixelRatio ** 2 > MAX_PIXELS) {
    throw new RangeError(
      `A picture may have ${MAX_SIDE} pixels a side and 64 million in all. Lower width, height or pixel_ratio.`,
    );
  }
  return size;
}

/** What every map can do: show under a cell, save itself, and tell what it drew. */
export abstract class NotebookMap {
  #cover: Cover | undefined;
  readonly #outputs = new Set<Output>();

  /** The file in dist/assets that exports this map's `mount`. */
  protected abstract readonly asset: string;

  /** Of the output, in pixels. */
  protected abstract outputHeight(): number;

  protected abstract picture(size: PictureSize): Promise<Uint8Array>;

  /** What `mount` receives: plain data, with typed arrays anywhere in it. */
  protected abstract content(audience: Audience): Promise<unknown>;

  /**
   * Tells what was drawn: the bounds, and for each layer its row counts and legend.
   *
   * @example
   * const { bounds, layers } = await plot(sedona.sql("SELECT ST_Point(2.35, 48.86) AS geometry")).describe();
   */
  abstract describe(): Promise<MapDescription>;

  /** Answers a live view's `link.request`. */
  protected async answer(method: string, _params: unknown, _signal: AbortSignal): Promise<unknown> {
    throw new Error(`This map has no method "${method}".`);
  }

  /** Names the exported page, and stands for the picture where only text can show. */
  protected async caption(): Promise<string> {
    return "Map";
  }

  /** Reaches the `link.on` listeners of the live views. */
  protected notify(event: string, payload?: unknown): void {
    this.#cover?.send({ event, payload });
  }

  /** Has the live views fetch their content again, and redraws the pictures under them. */
  protected async refresh(): Promise<void> {
    this.#cover?.set({ height: this.outputHeight() });
    this.notify("refresh");
    await this.redrawPictures();
  }

  /** Brings the pictures that the notebook saves up to date, and leaves the live views as they are. */
  protected async redrawPictures(): Promise<void> {
    if (this.#outputs.size === 0) return;
    const bundle = await this.#bundle();
    for (const output of this.#outputs) output.update(bundle);
  }

  /**
   * Writes the map as a `.png`, which needs no browser, or as one `.html` file that works offline.
   *
   * @example
   * const map = plot(sedona.sql("SELECT ST_Point(2.35, 48.86) AS geometry"));
   * await map.save("paris.html");
   * await map.save("paris.png", { width: 1200, height: 800, pixel_ratio: 2 });
   */
  save(path: string, options: SaveOptions = {}): Promise<void> {
    return tracked(this.#save(path, options));
  }

  /**
   * Gives the map as a self-contained page, and writes it to `filename` if there is one.
   *
   * @example
   * const html = await plot(sedona.sql("SELECT ST_Point(2.35, 48.86) AS geometry")).to_html();
   */
  to_html(filename?: string, options: SaveOptions = {}): Promise<string> {
    return tracked(this.#toHtml(filename, options));
  }

  /**
   * Shows the map under the running cell. A map that is a cell's last value shows without this.
   *
   * @example
   * await plot(sedona.sql("SELECT ST_Point(2.35, 48.86) AS geometry")).show();
   */
  show(): Promise<void> {
    return tracked(this.#bundle().then((bundle) => this.#keep(currentHost().display(bundle))));
  }

  async [DISPLAY](output?: Output): Promise<MimeBundle> {
    const bundle = await this.#bundle();
    if (typeof output?.update === "function") this.#keep(output);
    return bundle;
  }

  // Printing a map must not print its data or its API keys.
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    // Stock tslab only prints a cell's last value, so printing is the map's one chance to show.
    if (currentHost().inspectsResults) this.show().catch(console.error);
    return `[${this.constructor.name}]`;
  }

  /** An open model keeps the map and its rows in memory, so it closes with the last output that shows the map. */
  #keep(output: Output): void {
    const drop = (): void => {
      this.#outputs.delete(output);
      if (this.#outputs.size === 0) this.#cover?.close();
    };
    this.#outputs.add(output);
    if (output.gone?.aborted) drop();
    else output.gone?.addEventListener("abort", drop);
  }

  async #save(name: string, options: SaveOptions): Promise<void> {
    checkNames(options, SAVE_KEYS, "save");
    const path = localPath(name);
    const extension = extname(path).toLowerCase();
    if (extension === ".png") return saveFile(path, await this.#picture(options));
    if (extension === ".html" || extension === ".htm") return saveFile(path, pageHtml(await this.#page(options)));
    throw new Error(`Cannot save a map as "${name}": the name must end in .html or .png.`);
  }

  async #toHtml(name: string | undefined, options: SaveOptions): Promise<string> {
    checkNames(options, SAVE_KEYS, "to_html");
    const path = name === undefined ? undefined : localPath(name);
    const html = pageHtml(await this.#page(options));
    if (path) await saveFile(path, html);
    return html;
  }

  #picture({ width = PICTURE_WIDTH, height = this.outputHeight(), pixel_ratio = 1 }: SaveOptions): Promise<Uint8Array> {
    return this.picture(checkedSize({ width, height, pixelRatio: pixel_ratio }));
  }

  async #page(options: SaveOptions): Promise<Required<Page>> {
    const content = await this.content({ live: false, includeKeys: options.include_keys === true });
    return { title: await this.caption(), asset: this.asset, content, picture: await this.#picture(options) };
  }

  async #bundle(): Promise<MimeBundle> {
    const host = currentHost();
    if (!hasComms(host)) {
      const page = await this.#page({});
      const html = framedHtml(page, this.outputHeight());
      return { "text/html": html, "image/png": base64(page.picture), "text/plain": page.title };
    }
    const picture = await this.#picture({});
    if (!this.#cover || this.#cover.closed) {
      this.#cover = new Cover(
        host,
        { asset: this.asset, height: this.outputHeight() },
        async (method, params, signal) => {
          if (method === "asset") return gzippedAsset(this.asset);
          if (method === "content") return this.content({ live: true, includeKeys: true });
          return this.answer(method, params, signal);
        },
      );
    }
    return { "image/png": base64(markPng(picture, this.#cover.mark)), "text/plain": await this.caption() };
  }
}
