import { DISPLAY, type MimeBundle } from "../../../host.js";
import type { Pyramid } from "../pyramid.js";
import { counted, type Skipped, type SkippedRows } from "../skipped.js";

interface Facts extends SkippedRows {
  readonly lines: number;
  readonly binned: number;
  readonly tiles: number;
  readonly noun: string;
  readonly warnings: readonly string[];
}

/** What a tiling job did. As a cell's result, it shows its pyramid as a map. */
export class TilingReport {
  /** The pyramid of all the data. */
  readonly pyramid: Pyramid;
  /** For a timerange job with periods, a pyramid for each, in order of time. */
  readonly periods: readonly Pyramid[];
  /** Lines that were read, blank ones aside. Each was binned, unparsable or out of bounds. */
  readonly lines: number;
  readonly binned: number;
  readonly unparsable: Skipped;
  readonly outOfBounds: Skipped;
  /** Tiles that were written. */
  readonly tiles: number;
  /** All that the job printed about what it left out. */
  readonly warnings: readonly string[];
  readonly #noun: string;

  constructor([pyramid, ...periods]: readonly Pyramid[], facts: Facts) {
    this.pyramid = pyramid!;
    this.periods = periods;
    this.lines = facts.lines;
    this.binned = facts.binned;
    this.unparsable = facts.unparsable;
    this.outOfBounds = facts.outOfBounds;
    this.tiles = facts.tiles;
    this.warnings = facts.warnings;
    this.#noun = facts.noun;
  }

  toString(): string {
    const { id, metadata } = this.pyramid;
    const periods = this.periods.length > 0 ? ` and ${counted(this.periods.length, "period")}` : "";
    const share = this.binned === this.lines ? "" : `${this.binned.toLocaleString("en-US")} of `;
    const levels = `level${metadata.zoomlevels.length === 1 ? "" : "s"} ${metadata.zoomlevels.join(", ")}`;
    return `${id}${periods}: ${share}${counted(this.lines, this.#noun)} in ${counted(this.tiles, "tile")}, at ${levels}.`;
  }

  async [DISPLAY](): Promise<MimeBundle> {
    return { ...(await this.pyramid[DISPLAY]()), "text/plain": String(this) };
  }
}
