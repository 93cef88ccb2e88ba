// What both kinds of pyramid map share: tiles in a web map's numbering, and a legend for each level.
import { type Painter, placeOn } from "../../../core/tiles/paint.js";
import { formatterFor } from "../../spec/format.js";
import type { Legend, TileSource } from "../../spec/types.js";

export function tileSource(painter: Painter): TileSource {
  return ({ z, x, y }) => painter.pictureOf({ level: z, xIndex: x, yIndex: 2 ** z - 1 - y });
}

export async function legendOf(painter: Painter, level: number, title = "Value of a bin"): Promise<Legend> {
  const scale = await painter.scale(level);
  const { kind, min, max } = scale;
  const place = placeOn(scale);
  const between = kind === "log" ? Array.from({ length: 20 }, (_, power) => 10 ** power) : [(min + max) / 2];
  // Labels near an end, or near each other, would collide.
  const values = [min];
  for (const value of between) {
    if (place(value) - place(values.at(-1)!) > 0.2 && place(value) < 0.78) values.push(value);
  }
  if (max > min) values.push(max);
  const format = formatterFor(values);
  const colorAt = (at: number): string => painter.colors[Math.round(at * (painter.colors.length - 1))]!;
  const ticks = values.map((value) => ({ at: place(value), label: format(value), color: colorAt(place(value)) }));
  return { kind: "ramp", title: `${title}, level ${level}`, colors: painter.stops, ticks };
}
