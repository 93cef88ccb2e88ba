// What a map is. The kernel makes a MapSpec; the browser view and the canvas renderer both draw it.

/** West, south, east, north, in degrees. East passes 180 where the box crosses the antimeridian. */
export type Bounds = [west: number, south: number, east: number, north: number];
export type Rgba = readonly [red: number, green: number, blue: number, alpha: number];
export type ThemeName = "light" | "dark";

/** One colour for every row, or four bytes for each. */
export type Colors = Rgba | Uint8Array;
/** One number for every row, or one for each. */
export type Numbers = number | Float32Array;

export interface Points {
  /** Longitude, latitude, longitude, latitude… */
  readonly positions: Float64Array;
  /** The input row of each part. Absent where part i is row i. */
  readonly rows?: Uint32Array;
}

export interface Lines extends Points {
  /** The first vertex of each part, and then the number of vertices. */
  readonly starts: Uint32Array;
}

/** Rings are closed. Shells run clockwise and holes anticlockwise. */
export interface Polygons extends Lines {
  /** The first vertex of each ring, and then the number of vertices. */
  readonly rings: Uint32Array;
}

export interface Shapes {
  readonly points: Points;
  readonly lines: Lines;
  readonly polygons: Polygons;
}

export interface LegendEntry {
  readonly label: string;
  /** `#rrggbb` */
  readonly color: string;
}

export type Legend = { readonly title: string } & (
  | { readonly kind: "swatches"; readonly entries: readonly LegendEntry[] }
  | {
      readonly kind: "ramp";
      /** Evenly spaced CSS colours, from low to high. */
      readonly colors: readonly string[];
      /** `at` runs from 0 to 1 along the ramp. */
      readonly ticks: readonly (LegendEntry & { readonly at: number })[];
      readonly noData?: LegendEntry;
    }
  | {
      readonly kind: "sizes";
      readonly shape: "circle" | "line";
      /** A circle's radius or a line's width, in pixels. */
      readonly entries: readonly { readonly label: string; readonly pixels: number }[];
    }
);

interface LayerBase {
  /** Shown in the layer switch. */
  readonly name: string;
  readonly legends: readonly Legend[];
}

export interface Timeline {
  readonly column: string;
  readonly unit: "number" | "date" | "timestamp";
  /** Each row's time, in milliseconds for dates and timestamps; NaN for none. */
  readonly values: Float64Array;
  /** For a column that has no order of its own: the text that each of the values 1, 2, 3… stands for. */
  readonly names?: readonly string[];
}

export interface Radius {
  readonly values: Numbers;
  readonly units: "pixels" | "meters";
  readonly minPixels: number;
  readonly maxPixels: number;
}

export interface Label {
  readonly text: string;
  readonly longitude: number;
  readonly latitude: number;
  /** The radius of the dot that the label stands beside; 0 centres it. */
  readonly clearance: number;
  readonly row: number;
}

export interface FeatureLayer extends LayerBase {
  readonly kind: "features";
  readonly shapes: Shapes;
  /** Of polygons and points. */
  readonly fill: Colors;
  /** Of lines. */
  readonly stroke: Colors;
  /** A hairline around polygons. */
  readonly outline?: Colors;
  /** A hairline around points. */
  readonly rim?: Rgba;
  /** Of lines, in pixels. */
  readonly width: Numbers;
  readonly radius: Radius;
  /** Raises polygons, in metres. */
  readonly elevation?: Numbers;
  /** Where those metres are true to the scale of the map. Equal heights look equal everywhere. */
  readonly elevationLatitude?: number;
  /** Where labels collide, the earlier one is kept. */
  readonly labels?: readonly Label[];
  readonly time?: Timeline;
  readonly tooltip?: Tooltip;
}

/** Its legend depends on the view, so the renderers add it. */
export interface HeatLayer extends LayerBase {
  readonly kind: "heat";
  readonly points: Points;
  readonly weights: Numbers;
  /** What the weights are, for the legend. */
  readonly title: string;
  readonly hasLegend?: boolean;
  readonly aggregation: "SUM" | "MEAN";
  /** In pixels. */
  readonly radius: number;
  readonly colors: readonly Rgba[];
  /** Whether the middle colour stands for zero. */
  readonly diverging: boolean;
  readonly opacity: number;
  readonly time?: Timeline;
}

/** Web Mercator tiles, which the kernel serves as PNGs. */
export interface RasterLayer extends LayerBase {
  readonly kind: "raster";
  readonly bounds: Bounds;
  readonly minZoom: number;
  readonly maxZoom: number;
  /** How many screen pixels wide a tile is meant to be. */
  readonly tileSize: number;
  readonly opacity: number;
  /** Whether to enlarge pixels as squares, where they are bins and not samples. */
  readonly crisp?: boolean;
  /** If the kernel can tell which row lies under the pointer. */
  readonly tooltip?: Tooltip;
  /** By level, for a colour scale that differs between levels. */
  readonly zoomLegends?: Readonly<Record<number, Legend>>;
}

export type Layer = FeatureLayer | HeatLayer | RasterLayer;

/** As in XYZ services: y counts from the north. */
export interface TileIndex {
  readonly z: number;
  readonly x: number;
  readonly y: number;
}

/** Gives a tile as a PNG, or undefined where there is nothing to draw. */
export type TileSource = (tile: TileIndex, signal: AbortSignal) => Promise<Uint8Array | undefined>;

/** As in deck.gl and MapLibre: at zoom 0 the world is 512 pixels wide. */
export interface Camera {
  readonly longitude: number;
  readonly latitude: number;
  readonly zoom: number;
  readonly pitch: number;
  readonly bearing: number;
}

/** What `camera` leaves open is chosen so that `bounds` fill the map. */
export interface View {
  readonly bounds: Bounds;
  readonly camera?: Partial<Camera>;
  /** Whether some shape runs on past the antimeridian. */
  readonly wraps?: boolean;
  /** The tallest extrusion, in metres, which must fit as well. */
  readonly ceiling?: number;
  readonly minZoom?: number;
  readonly maxZoom?: number;
}

/** A basemap that the live view fetches. Until it arrives, or if it never does, the bundled one shows. */
export type OnlineBasemap = { readonly fromZoom: number; readonly labels: boolean } & (
  | { readonly kind: "style"; readonly style: string | object }
  | {
      readonly kind: "tiles";
      readonly url: string;
      readonly tileSize: number;
      readonly credit: string;
      /** A request to make first. The `session` in its answer fills `{session}` in the url. */
      readonly session?: { readonly url: string; readonly body: object };
    }
);

export interface MapSpec {
  readonly title?: string;
  readonly theme: ThemeName;
  /** Whether to draw the bundled land and borders. */
  readonly basemap: boolean;
  readonly online?: OnlineBasemap;
  readonly view: View;
  /** From the bottom up. */
  readonly layers: readonly Layer[];
  /** Lines for the reader, such as how many rows were skipped. */
  readonly notes: readonly string[];
  /** Credit for the data. */
  readonly attribution?: string;
}

/** A piece of a tooltip's template: its own text, or the value at an index of `names`. */
export interface Run {
  readonly content: string | number;
  readonly bold: boolean;
  readonly italic: boolean;
}

/** How to lay out a row's values, which come separately and are always plain text. */
export interface Tooltip {
  readonly names: readonly string[];
  /** Without a template, the names and values make a table. */
  readonly template?: readonly Run[];
  readonly style?: Readonly<Record<string, string>>;
}

export interface LayerDescription {
  mode: "vector" | "tiles";
  /** Input rows that are on the map. */
  drawn: number;
  /** Input rows that could not be drawn. */
  skipped: number;
  legend: LegendEntry[];
}

/** What `describe()` tells of a map. */
export interface MapDescription {
  bounds: Bounds;
  layers: LayerDescription[];
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface PictureSize extends Size {
  readonly pixelRatio: number;
}
