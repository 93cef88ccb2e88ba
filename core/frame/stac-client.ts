import type { Geometry } from "../geometry/types.js";
import { toWKT } from "../geometry/wkt.js";
import { SourceError } from "../sources/errors.js";
import type { OptionValues } from "../sources/options.js";
import type { Criteria } from "../sources/stac/search.js";
import { parseTimestamp } from "../sql/time/datetime-text.js";
import type { DataFrame } from "./dataframe.js";
import { SparkSession } from "./spark-session.js";

type Instant = string | Date;
type Period = readonly (Instant | null)[];

/** An item must match each criterion that is given, and one entry of each list. */
export interface StacSearch {
  readonly collection_id?: string;
  readonly ids?: readonly string[];
  /** West, south, east and north; or a list of such boxes. */
  readonly bbox?: readonly number[] | readonly (readonly number[])[];
  /** Geometries or WKT. They take the place of `bbox`. */
  readonly geometry?: Geometry | string | readonly (Geometry | string)[];
  /** A year, month, day or instant, such as "2024-03"; a `[from, to]` pair; or a list of pairs. */
  readonly datetime?: Instant | Period | readonly Period[];
  readonly max_items?: number;
}

function boxText(box: readonly number[]): string[] {
  if (box.length !== 4 || !box.every(Number.isFinite))
    throw new SourceError("A bbox is four numbers: west, south, east and north.");
  const [w, s, e, n] = box as [number, number, number, number];
  if (w > e) return [...boxText([w, s, 180, n]), ...boxText([-180, s, e, n])];
  return [`POLYGON ((${w} ${s}, ${e} ${s}, ${e} ${n}, ${w} ${n}, ${w} ${s}))`];
}

/** The first and last millisecond of a year, month, day or instant. */
function spanOf(when: Instant | null | undefined): [number, number] | undefined {
  if (when === null || when === undefined || when === "..") return undefined;
  const start = typeof when === "string" ? parseTimestamp(when) : when;
  if (!start || Number.isNaN(+start))
    throw new SourceError(`"${when}" is not a time. Write it as 2024, 2024-03, 2024-03-01 or 2024-03-01T12:00:00Z.`);
  const parts = typeof when === "string" && /^[\d-]+$/.test(when) ? when.split("-").length : 0;
  const [year, month, day] = [start.getUTCFullYear(), start.getUTCMonth(), start.getUTCDate()];
  const next = Date.UTC(year + Number(parts === 1), month + Number(parts === 2), day + Number(parts === 3));
  return [+start, parts > 0 ? next - 1 : +start];
}

function criteriaOf({ ids, bbox, geometry, datetime }: StacSearch): Criteria {
  const boxes = (Array.isArray(bbox?.[0]) ? bbox : bbox && [bbox]) as number[][] | undefined;
  const shapes =
    geometry === undefined
      ? undefined
      : [geometry].flat().map((shape) => (typeof shape === "string" ? shape : toWKT(shape)));
  const listed = typeof datetime === "string" ? datetime.split("/") : datetime && [datetime].flat();
  const periods = (Array.isArray(listed?.[0]) ? listed : listed && [listed]) as Period[] | undefined;
  return {
    ids,
    areas: shapes ?? boxes?.flatMap(boxText),
    periods: periods?.map((period) => [spanOf(period[0])?.[0] ?? null, spanOf(period.at(-1))?.[1] ?? null]),
  };
}

/**
 * Searches a STAC API or catalogue, as Sedona's Python client does.
 *
 * @example
 * const scenes = Client.open("https://earth-search.aws.element84.com/v1").search({
 *   collection_id: "sentinel-2-l2a",
 *   bbox: [13, 52, 14, 53],
 *   datetime: "2024-06",
 *   max_items: 20,
 * });
 */
export class Client {
  readonly #url: string;
  readonly #options: OptionValues;

  private constructor(url: string, options: OptionValues) {
    this.#url = url;
    this.#options = options;
  }

  /**
   * Makes a client, without a request yet. `headers` go only to this server.
   *
   * @example
   * Client.open("https://example.com/stac", { headers: { authorization: `Bearer ${process.env.STAC_TOKEN}` } });
   */
  static open(url: string, { headers }: { headers?: Readonly<Record<string, string>> } = {}): Client {
    return new Client(url, { headers: JSON.stringify(headers) });
  }

  /**
   * The matching items, as a frame of the current session.
   *
   * @example
   * Client.open("catalog.json").search({ datetime: ["2020-01-01", "2020-06-30"], geometry: "POINT (172.9 1.35)" });
   */
  search(search: StacSearch = {}): DataFrame {
    const { collection_id: id, max_items: itemsLimitMax } = search;
    const url =
      id === undefined ? this.#url : this.#url.replace(/\/*(?=\?|$)/, () => `/collections/${encodeURIComponent(id)}`);
    const options = { ...this.#options, itemsLimitMax, search: JSON.stringify(criteriaOf(search)) };
    return SparkSession.builder().getOrCreate().read.format("stac").load(url, options);
  }
}
