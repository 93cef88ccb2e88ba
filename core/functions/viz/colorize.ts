import { rgb } from "d3-color";
import type { FunctionEntry } from "../../sql/function.js";
import { constantOf } from "../../sql/plan.js";

/** Packs a colour as Java does: a signed 32-bit integer with alpha in the top byte. */
export const argb = (alpha: number, red: number, green: number, blue: number): number =>
  (alpha << 24) | (red << 16) | (green << 8) | blue;

export const TRANSPARENT: number = argb(0, 255, 255, 255);
/** The opacity of SedonaViz's built-in ramps. */
export const RAMP_ALPHA = 150;

/** From green to red. A weight, scaled so that the greatest is 255, takes the first step that it is below. */
const STEPS = [
  [5, 0, 255],
  [15, 85, 255],
  [25, 170, 255],
  [45, 255, 255],
  [60, 255, 170],
  [80, 255, 85],
] as const;

function rampSql(weight: string, greatest: string): string {
  const scaled = `coalesce(${weight}, 0) * 255 / coalesce(${greatest}, 0)`;
  const steps = STEPS.map(([below, red, green]) => `WHEN ${scaled} < ${below} THEN ${argb(RAMP_ALPHA, red, green, 0)}`);
  return `CASE WHEN ${scaled} = 0 THEN ${TRANSPARENT} ${steps.join(" ")} ELSE ${argb(RAMP_ALPHA, 255, 0, 0)} END`;
}

function parseColor(text: string): number {
  const color = rgb(text.trim().replace(/^(?:0x)?([\da-f]{3,8})$/i, "#$1"));
  if (color.opacity === 0) return 0;
  if (Number.isNaN(color.r)) {
    throw new Error(`ST_Colorize does not know the colour "${text}". Give a CSS name, #rrggbb, rgb(…) or rgba(…).`);
  }
  const { r, g, b, opacity } = color.clamp();
  return argb(Math.round(opacity * 255), r, g, b);
}

export const colorizeFunction: FunctionEntry = {
  name: "ST_Colorize",
  help: "An ARGB colour for a weight, from green to red; or the colour that the third argument names.",
  example: "ST_Colorize(12, 100)",
  signatures: [
    {
      params: "weight double, maxWeight double",
      returns: "int",
      takesNull: true,
      sql: ([weight, greatest]) => `CAST(${rampSql(weight!, greatest!)} AS INTEGER)`,
    },
    {
      params: "weight double, maxWeight double, color string",
      returns: "int",
      takesNull: true,
      sql: (_, { args, literal, type }) => {
        const color = constantOf(args[2]);
        return typeof color === "string" ? literal(parseColor(color), type) : undefined;
      },
      js: (_weight: unknown, _greatest: unknown, color: string | null) => (color === null ? null : parseColor(color)),
    },
  ],
};
