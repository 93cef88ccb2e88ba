// Serves the tiles of a large frame, and the row under the pointer.
import { typeKey } from "../../../core/sql/types.js";
import { boxOf, latitudeOf, longitudeOf, mercatorX, mercatorY } from "../../spec/camera.js";
import type { Place } from "../../spec/deck-content.js";
import { THEMES } from "../../spec/theme.js";
import type { ThemeName, TileIndex } from "../../spec/types.js";
import { shapesOfColumn } from "../geometry/decode.js";
import type { LayerStyle } from "../layers/types.js";
import { accent } from "../style/palettes.js";
import type { Table } from "../table.js";
import { type Bins, gridOf, readBins, shiftOf, TILE_PIXELS, WORLD_BITS, windowOf } from "./bins.js";
import { LARGEST_DOT, TileCanvas } from "./paint.js";
import { double, type Queryable } from "./query.js";
import type { Shading } from "./shading.js";
import type { Survey } from "./survey.js";

export interface Binned {
  readonly survey: Survey;
  readonly rows: Queryable;
  readonly style: LayerStyle;
  readonly theme: ThemeName;
  /** The columns that tooltips show. */
  readonly shown: readonly number[];
  shading(z: number): Shading;
}

/** A tile draws this many lines and polygons as they are, the largest first. The rest count in the pixel of their middle. */
const MAX_SHAPES = 20_000;
const HEAT_PIXELS = 8;
/** Dots grow until they would cover this share of the ground that has data. */
const DOT_COVER = 0.1;
const REACH_PIXELS = 5;
/** Queries past this many wait their turn, so that one for a tile that has left the view never starts. */
const LANES = 2;
/** The indexed copy holds the tooltips' values too, up to this many. */
const MAX_INDEXED_VALUES = 100_000_000;
const SIZE = "greatest(pe - pw, ps - pn)";

export class TileServer {
  private readonly hasShapes: boolean;
  private readonly geometry: string;
  private readonly indexesTooltips: boolean;
  private indexed: Promise<Queryable> | undefined;
  private readonly lanes: Promise<unknown>[] = Array(LANES).fill(Promise.resolve());

  constructor(private readonly binned: Binned) {
    this.hasShapes = !binned.survey.onlyPoints && binned.style.kind === "shapes";
    this.geometry = `c${binned.survey.geometries[0]}`;
    const { survey, shown } = binned;
    // The copy is Parquet, which would round an interval to milliseconds.
    this.indexesTooltips =
      survey.drawn * shown.length <= MAX_INDEXED_VALUES &&
      shown.every((column) => !typeKey(survey.fields[column]!.type).includes("interval"));
  }

  async tile(tile: TileIndex, signal: AbortSignal): Promise<Uint8Array | undefined> {
    const { style } = this.binned;
    const { base, measure } = this.binned.survey;
    const margin =
      style.kind === "heat" ? Math.min(64, Math.ceil(style.radius ?? HEAT_PIXELS)) : Math.ceil(LARGEST_DOT);
    const isShallow = tile.z <= base.z && !this.showsShapes(tile.z);
    const { bins, shapes } = isShallow
      ? { bins: base, shapes: undefined }
      : await this.inLane(() => this.read(tile, margin, signal));
    const side = TILE_PIXELS + 2 * margin;
    const grid = gridOf(
      bins,
      measure,
      tile.z,
      tile.x * TILE_PIXELS - margin,
      tile.y * TILE_PIXELS - margin,
      side,
      side,
    );
    const shading = this.binned.shading(tile.z);
    const canvas = new TileCanvas(tile, margin);
    if (style.kind === "heat") canvas.heat(grid, shading, measure.kind === "mean");
    else canvas.bins(grid, shading, this.dotRadius(tile.z));
    if (shapes) this.drawShapes(canvas, shapes, shading);
    return canvas.png();
  }

  /** The frame's row that lies nearest a place, if any is within a few pixels of it and stands out at that level. */
  async rowAt({ longitude, latitude, z }: Place, signal: AbortSignal): Promise<Table | undefined> {
    const { rows, survey, shown } = this.binned;
    if (z <= survey.base.z && !this.showsShapes(z)) return undefined;
    const [x, y] = [mercatorX(longitude), mercatorY(latitude)].map((share) => Math.round(share * 2 ** WORLD_BITS)) as [
      number,
      number,
    ];
    const reach = REACH_PIXELS * 2 ** shiftOf(z);
    const distance = this.hasShapes
      ? `ST_Distance(ST_SetSRID(${this.geometry}, 0), ST_Point(${double(longitude)}, ${double(latitude)})) * ${double(2 ** WORLD_BITS / 360)}`
      : `hypot(px - ${x}, py - ${y})`;
    const near = `${this.meeting([x - reach, y - reach, x + reach, y + reach])} AND ${distance} <= ${reach}`;
    const nearest = `FROM t WHERE ${near} ORDER BY ${distance}, px, py LIMIT 1`;
    const columns = survey.fields.map((_, column) => (shown.includes(column) ? `c${column}` : "NULL"));
    const indexed = await this.prepared();
    if (this.indexesTooltips) return indexed.read(`SELECT ${columns} ${nearest}`, signal);
    const [px, py] = await indexed.first(`SELECT px, py ${nearest}`, signal);
    if (px === undefined || py === undefined || Number.isNaN(px)) return undefined;
    // Plain bounds on the coordinates let the source skip most of its rows.
    const [east, north] = [longitudeOf(px / 2 ** WORLD_BITS), latitudeOf(py / 2 ** WORLD_BITS)];
    const hint = `x0 <= ${double(east + 1e-5)} AND x1 >= ${double(east - 1e-5)} AND (y0 <= ${double(north + 1e-5)} OR y0 > 85)`;
    return rows.read(
      `SELECT ${columns} FROM t WHERE ${hint} AND px = ${px} AND py = ${py} AND ${distance} <= ${reach} LIMIT 1`,
      signal,
    );
  }

  /** A shape smaller than a pixel would leave no mark, so it is binned however few there are. */
  private showsShapes(z: number): boolean {
    return this.hasShapes && this.binned.survey.largest > 2 ** shiftOf(z);
  }

  /** One size for a whole level, or sparse tiles would look as full as dense ones. */
  private dotRadius(z: number): number {
    const { base, bounds, drawn } = this.binned.survey;
    if (z <= base.z || this.hasShapes) return 0;
    const { left, top, right, bottom } = boxOf(bounds!);
    const boxPixels = Math.max(base.x.length, (right - left) * (bottom - top) * (TILE_PIXELS * 2 ** base.z) ** 2);
    // Rows spread over more than the pixels that they hit, and over less than their whole box.
    const rowsPerPixel = drawn / Math.sqrt(base.x.length * boxPixels) / 4 ** (z - base.z);
    return Math.min(LARGEST_DOT, Math.sqrt(DOT_COVER / Math.PI / rowsPerPixel));
  }

  private inLane<T>(work: () => Promise<T>): Promise<T> {
    const result = this.lanes.shift()!.then(work);
    this.lanes.push(result.catch(() => {}));
    return result;
  }

  private meeting([west, north, east, south]: readonly number[]): string {
    const [left, top, right, bottom] = this.hasShapes ? ["pw", "pn", "pe", "ps"] : ["px", "py", "px", "py"];
    return `${right} >= ${west} AND ${left} < ${east} AND ${bottom} >= ${north} AND ${top} < ${south}`;
  }

  /** A copy of what tiles need, indexed from west to east, so that a query for one tile skips most of it. */
  private prepared(): Promise<Queryable> {
    const { rows, shown } = this.binned;
    const { measure } = this.binned.survey;
    const columns = [
      "px",
      "py",
      ...(measure.kind === "count" ? [] : ["v"]),
      ...(this.hasShapes ? ["pw", "pn", "pe", "ps", this.geometry] : []),
      ...(this.indexesTooltips ? shown.map((column) => `c${column}`) : []),
    ];
    // Every tile waits for this, so no single tile may cancel it.
    this.indexed ??= rows
      .index(`SELECT ${[...new Set(columns)]} FROM t`, new AbortController().signal)
      .catch((error: unknown) => {
        this.indexed = undefined;
        throw error;
      });
    return this.indexed;
  }

  private async read(tile: TileIndex, margin: number, signal: AbortSignal): Promise<{ bins: Bins; shapes?: Table }> {
    const { measure } = this.binned.survey;
    const rows = await this.prepared();
    const within = this.meeting(windowOf(tile, margin));
    if (!this.showsShapes(tile.z)) return { bins: await readBins(rows, measure, tile.z, within, signal) };
    const pixel = 2 ** shiftOf(tile.z);
    const [cutoff = 0] = await rows.first(
      `SELECT ${SIZE} AS s FROM t WHERE ${within} AND ${SIZE} > ${pixel} ORDER BY s DESC LIMIT 1 OFFSET ${MAX_SHAPES}`,
      signal,
    );
    const isLarge = `(${SIZE} > ${cutoff || pixel})`;
    const value = measure.kind === "count" ? "" : ", v";
    const shapes = await rows.read(
      `SELECT ${this.geometry}${value} FROM t WHERE ${within} AND ${isLarge} ORDER BY ${SIZE} DESC, px, py`,
      signal,
    );
    return { shapes, bins: await readBins(rows, measure, tile.z, `${within} AND NOT ${isLarge}`, signal) };
  }

  private drawShapes(canvas: TileCanvas, table: Table, shading: Shading): void {
    const { theme } = this.binned;
    const { measure } = this.binned.survey;
    const colorOf = (value: number): readonly number[] =>
      shading.color(measure.kind === "category" ? value || Number.NaN : value);
    const fill =
      measure.kind === "count"
        ? (measure.color ?? accent(0, theme))
        : Uint8Array.from([...table.numbers(1)].flatMap(colorOf));
    canvas.shapes(shapesOfColumn(table, 0).shapes, fill, THEMES[theme].rim);
  }
}
