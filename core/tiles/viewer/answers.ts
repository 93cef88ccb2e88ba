// What the Bin Visualizer's server tells its page.
import type { PyramidMetadata } from "../metadata.js";
import type { Extent } from "../projection.js";

export type StoresAnswer = { description: string; pyramids: readonly string[] }[];

export interface LevelAnswer {
  readonly metadata: PyramidMetadata;
  /** The first tiles of the level, as x and y. */
  readonly tiles: [x: number, y: number][];
  readonly complete: boolean;
}

export interface TileAnswer {
  readonly bounds: Extent;
  readonly type: string;
  readonly filled: number;
  readonly meta: Record<string, string>;
  readonly scale: { kind: string; min: number; max: number };
  readonly colors: readonly string[];
}

export interface BinAnswer {
  /** As text, since JSON has no NaN. */
  readonly value: string;
  readonly bounds: Extent;
}
