import type { Rgba, ThemeName } from "./types.js";

export interface Theme {
  readonly water: Rgba;
  readonly land: Rgba;
  readonly border: Rgba;
  readonly text: Rgba;
  readonly faintText: Rgba;
  readonly panel: Rgba;
  readonly panelEdge: Rgba;
  /** Parts neighbouring shapes, and backs labels. */
  readonly halo: Rgba;
  readonly noData: Rgba;
  /** Around dots whose own colour may be close to the ground's. */
  readonly rim: Rgba;
}

export const THEMES: Readonly<Record<ThemeName, Theme>> = {
  light: {
    water: [212, 223, 231, 255],
    land: [249, 248, 245, 255],
    border: [168, 166, 170, 200],
    text: [32, 38, 46, 255],
    faintText: [88, 97, 108, 255],
    panel: [255, 255, 255, 235],
    panelEdge: [0, 0, 0, 30],
    halo: [255, 255, 255, 220],
    noData: [190, 190, 190, 255],
    rim: [32, 38, 46, 110],
  },
  dark: {
    water: [14, 18, 25, 255],
    land: [35, 40, 49, 255],
    border: [92, 100, 114, 200],
    text: [234, 238, 243, 255],
    faintText: [160, 169, 182, 255],
    panel: [22, 27, 35, 235],
    panelEdge: [255, 255, 255, 36],
    halo: [14, 18, 25, 200],
    noData: [104, 108, 116, 255],
    rim: [14, 18, 25, 200],
  },
};

/** Each weight is a family of its own, because Node's canvas takes the last face of a family whatever the weight. */
export const FONTS = [
  { family: "Redrock Inter", file: "Inter-Regular", weight: 400 },
  { family: "Redrock Inter SemiBold", file: "Inter-SemiBold", weight: 600 },
] as const;

export function font(pixels: number, bold = false): string {
  const { family, weight } = FONTS[bold ? 1 : 0];
  return `${weight} ${pixels}px "${family}", system-ui, sans-serif`;
}

/** Extrusions are lit from the south-west and above. The sum is 1 on a roof, so roofs match the legend. */
export const LIGHT = { ambient: 0.58, diffuse: 0.63, toSun: [-2 / 3, -1 / 3, 2 / 3] } as const;

export const css = ([red, green, blue, alpha]: Rgba): string =>
  `rgba(${red},${green},${blue},${Math.round(alpha / 0.255) / 1000})`;

export const hex = (color: Rgba): string =>
  `#${color
    .slice(0, 3)
    .map((part) => Math.round(part).toString(16).padStart(2, "0"))
    .join("")}`;

export function mix(from: Rgba, to: Rgba, amount: number): Rgba {
  const part = (i: 0 | 1 | 2 | 3): number => Math.round(from[i] + (to[i] - from[i]) * amount);
  return [part(0), part(1), part(2), part(3)];
}

export const faded = ([red, green, blue, alpha]: Rgba, opacity: number): Rgba => [
  red,
  green,
  blue,
  Math.round(alpha * opacity),
];

/** The colour at `at`, from 0 to 1, along evenly spaced stops. */
export function colorAlong(stops: readonly Rgba[], at: number): Rgba {
  const position = Math.min(1, Math.max(0, at)) * (stops.length - 1);
  return mix(stops[Math.floor(position)]!, stops[Math.ceil(position)]!, position % 1);
}
