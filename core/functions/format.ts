// Values as text, the way Spark prints them.

import type { Geometry } from "../geometry/types.js";
import { toDisplayWKT } from "../geometry/wkt.js";
import { dateText, timestampText } from "../sql/time/datetime-text.js";
import type { DataType } from "../sql/types.js";
import type { Decimal, Interval, Pixel } from "../sql/values.js";
import { membersOf } from "../sql/values.js";
import { intervalText } from "./spark/support/intervals.js";
import { decimalText, doubleText, floatText } from "./spark/support/number-text.js";

function bytesText(bytes: Uint8Array, style: "show" | "cast"): string {
  if (style === "cast") return Buffer.from(bytes).toString("utf8");
  return `[${Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(" ")}]`;
}

/** The text of a collected value in a table that `show` prints, or in a cast to string. */
export function formatValue(value: unknown, type: DataType, style: "show" | "cast"): string {
  if (value === null || value === undefined) return style === "show" ? "NULL" : "null";
  const format = (item: unknown, itemType: DataType): string => formatValue(item, itemType, style);
  switch (type.kind) {
    case "double":
      return doubleText(value as number);
    case "float":
      return floatText(value as number);
    case "decimal":
      return style === "show" ? String(value) : decimalText(value as Decimal);
    case "binary":
      return bytesText(value as Uint8Array, style);
    case "image": {
      const png = Buffer.from(value as Uint8Array);
      return `Image(width=${png.readUInt32BE(16)}height=${png.readUInt32BE(20)})`;
    }
    case "date":
      return dateText(value as Date);
    case "timestamp":
    case "timestamp_ntz":
      return timestampText(value as Date);
    case "interval":
      return intervalText(value as Interval, type);
    case "geometry":
    case "geography":
      return toDisplayWKT(value as Geometry);
    case "pixel": {
      const { x, y, resolutionX, resolutionY } = value as Pixel;
      return `Pixel(x=${doubleText(x)}, y=${doubleText(y)}, width=${resolutionX}, height=${resolutionY}, isDuplicate=false, tileId=-1)`;
    }
    case "array":
      return `[${(value as unknown[]).map((item) => format(item, type.element)).join(", ")}]`;
    case "map": {
      const entries = [...(value as Map<unknown, unknown>)];
      return `{${entries.map(([key, item]) => `${format(key, type.key)} -> ${format(item, type.value)}`).join(", ")}}`;
    }
    case "struct":
      return `{${membersOf(value, type.fields)
        .map((member, i) => format(member, type.fields[i]!.type))
        .join(", ")}}`;
    default:
      return String(value);
  }
}
