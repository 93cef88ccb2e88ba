// What a client's search asks of each item. It is checked here too, since a static catalogue filters nothing.
import type { Geometry } from "../../geometry/types.js";
import { fromWKT } from "../../geometry/wkt.js";
import type { Box } from "../filters.js";
import type { Options } from "../options.js";

/** The JSON in the option `search`. An item must match one entry of each list that is given. */
export interface Criteria {
  readonly ids?: readonly string[] | undefined;
  /** WKT. */
  readonly areas?: readonly string[] | undefined;
  /** In milliseconds since 1970, both ends included. Null leaves an end open. */
  readonly periods?: readonly (readonly [from: number | null, to: number | null])[] | undefined;
}

export interface Item {
  readonly id: string | null;
  readonly geometry: Geometry | null;
  readonly from: Date | null;
  readonly to: Date | null;
}

export interface Search {
  /** A box and a period around everything that can match. */
  readonly windows: Box[];
  readonly period: readonly [from: number, to: number];
  matches(item: Item): boolean;
}

export function searchOf(options: Options): Search {
  const criteria = JSON.parse(options.text("search") ?? "{}") as Criteria;
  const areas = criteria.areas?.map((area) => fromWKT(area));
  const periods = criteria.periods?.map(([from, to]) => [from ?? -Infinity, to ?? Infinity] as const);
  const vertices = areas?.flatMap((area) => area.getEnvelope().getCoordinates()) ?? [];
  const [xs, ys] = [vertices.map(({ x }) => x), vertices.map(({ y }) => y)];
  return {
    windows: vertices.length > 0 ? [[Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)]] : [],
    period: periods?.length ? [Math.min(...periods.flat()), Math.max(...periods.flat())] : [-Infinity, Infinity],
    matches: ({ id, geometry, from, to }) =>
      (criteria.ids?.includes(id!) ?? true) &&
      (areas?.some((area) => geometry?.intersects(area)) ?? true) &&
      (periods?.some(([start, end]) => from !== null && to !== null && +from <= end && +to >= start) ?? true),
  };
}
