import type { PyramidMetadata } from "../metadata.js";
import type { TileIndex } from "../tile.js";

/** New levels for a pyramid. Readers see none of them until `commit`, and all of them after it. */
export interface PyramidDraft {
  /** May be called again before the last call has finished. */
  write(index: TileIndex, avro: Uint8Array): Promise<void>;
  /** The pyramid becomes the tiles written here, and the earlier tiles of the other levels that `metadata` lists. */
  commit(metadata: PyramidMetadata): Promise<void>;
  /** Does nothing after a commit. */
  discard(): Promise<void>;
}

/** A place that holds pyramids, each under an id. What is not there reads as undefined or as an empty list. */
export interface TileStore {
  /** For messages and the Bin Visualizer. */
  readonly description: string;
  list(): Promise<string[]>;
  /** The text of metadata.json. */
  readMetadata(id: string): Promise<string | undefined>;
  /** The tile's Avro file. */
  readTile(id: string, index: TileIndex): Promise<Uint8Array | undefined>;
  /** In no set order. */
  listTiles(id: string, level: number): AsyncIterable<TileIndex>;
  /** Throws where a pyramid could not be written under this id. It changes nothing. */
  check(id: string): Promise<void>;
  draft(id: string): Promise<PyramidDraft>;
  /** Lets go of connections. The store opens them again if it is used again. */
  close(): Promise<void>;
}
