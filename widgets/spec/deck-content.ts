// What passes between a DeckMap and its view.
import type { MapSpec, TileIndex } from "./types.js";

/** What an exported page holds for a layer, in place of a kernel to ask. */
export interface LayerExtras {
  /** For each of the tooltip's names, every row's value. */
  readonly columns?: readonly (readonly string[])[];
  /** PNGs by `z/x/y`. */
  readonly tiles?: Readonly<Record<string, Uint8Array>>;
}

/** For each layer, the selected rows in ascending order. */
export type Selection = readonly Uint32Array[];

export interface DeckContent {
  readonly spec: MapSpec;
  /** Counts the map's updates, so that a row or a tile is never taken from other data than was drawn. */
  readonly version: number;
  readonly selection?: Selection;
  readonly extras?: readonly LayerExtras[];
}

/** Where the pointer is, and the level of the tiles under it. */
export interface Place {
  readonly longitude: number;
  readonly latitude: number;
  readonly z: number;
}

export type DeckRequest = { readonly version: number } & (
  | { readonly kind: "row"; readonly layer: number; readonly row: number }
  | { readonly kind: "tile"; readonly layer: number; readonly tile: TileIndex }
  | { readonly kind: "place"; readonly layer: number; readonly place: Place }
  | { readonly kind: "select"; readonly selection: Selection | undefined }
);
