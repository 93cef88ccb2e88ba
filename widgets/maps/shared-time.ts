// A map has one time slider, so the times of all its layers must lie on one scale.
import { naturalOrder } from "../spec/format.js";
import type { Timeline } from "../spec/types.js";
import type { BuiltLayer } from "./layers/types.js";

const kindOf = ({ names, unit }: Timeline): string => (names ? "text" : unit === "number" ? "numbers" : "times");

/** Text is numbered within its own layer. This numbers it across them all. */
export function withSharedTime(layers: readonly BuiltLayer[]): readonly BuiltLayer[] {
  const timelines = layers.flatMap(({ layer }) => (layer.kind !== "raster" && layer.time) || []);
  const [lead, ...others] = timelines.filter(({ values }) => values.some(Number.isFinite));
  if (!lead || others.length === 0) return layers;
  const odd = others.find((other) => kindOf(other) !== kindOf(lead));
  if (odd) {
    throw new TypeError(
      `The layers share one time slider, but "${lead.column}" holds ${kindOf(lead)} and "${odd.column}" holds ${kindOf(odd)}. Cast them to one type.`,
    );
  }
  if (!lead.names) return layers;
  const names = [...new Set(timelines.flatMap((timeline) => timeline.names ?? []))].sort(naturalOrder);
  const ranks = new Map(names.map((name, i) => [name, i + 1]));
  return layers.map((built) => {
    const { layer } = built;
    if (layer.kind === "raster" || !layer.time) return built;
    const shared = layer.time.names?.map((name) => ranks.get(name)!) ?? [];
    const values = layer.time.values.map((rank) => shared[rank - 1] ?? Number.NaN);
    return { ...built, layer: { ...layer, time: { ...layer.time, names, values } } };
  });
}
