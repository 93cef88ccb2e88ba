import type { Layer as DeckLayer } from "@deck.gl/core";
import type { Projector } from "../../spec/camera.js";
import type { Legend } from "../../spec/types.js";

export interface TimeFilter {
  stepOf(time: number): number;
  readonly range: [number, number];
}

/** The state of the view that layers are drawn for. */
export interface Moment {
  readonly projector: Projector;
  readonly repeat: boolean;
  /** True while the camera moves. Costly work waits for it to stop. */
  readonly moving: boolean;
  readonly time: TimeFilter | undefined;
  /** The picked rows of this layer, if anything on the map is picked. */
  readonly picked: Uint32Array | undefined;
}

/** Turns one layer of the spec into deck.gl layers, and keeps what it has prepared for them. */
export interface Painter {
  paint(moment: Moment): DeckLayer[];
  /** A legend that depends on the view. */
  readonly legend?: Legend;
  /** The row of a part that deck.gl picked. */
  rowAt?(layerId: string, part: number): number | undefined;
  dispose?(): void;
}

/** For what lies on the ground, where the order of drawing decides what is on top. */
export const FLAT = { depthCompare: "always", depthWriteEnabled: false } as const;

export function inTime(time: TimeFilter | undefined, times: Float64Array | undefined, row: number): boolean {
  if (!time || !times) return true;
  const step = time.stepOf(times[row]!);
  return step >= time.range[0] && step <= time.range[1];
}
