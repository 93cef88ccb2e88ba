// The parts of a PMTiles v3 archive that come before its tiles. The `pmtiles` package only reads.
import { gzipSync } from "node:zlib";
import { ByteWriter } from "../avro/bytes.js";
import type { Extent } from "../projection.js";

export interface ArchiveTile {
  readonly tileId: number;
  readonly length: number;
}

interface ArchiveFacts {
  readonly tileType: "png" | "other";
  readonly minZoom: number;
  readonly maxZoom: number;
  /** In degrees. */
  readonly bounds: Extent;
  readonly metadata: object;
  /** Bytes at the end of the tile data that no entry points to. */
  readonly trailing: number;
}

interface Entry extends ArchiveTile {
  readonly offset: number;
}

const HEADER_BYTES = 127;
/** The header and the root directory must lie within a client's first request. */
const ROOT_BYTES = 16_384 - HEADER_BYTES;
const [NO_COMPRESSION, GZIP, PNG] = [1, 2, 2];

function laidEndToEnd(parts: readonly ArchiveTile[]): Entry[] {
  let end = 0;
  return parts.map(({ tileId, length }) => {
    end += length;
    return { tileId, length, offset: end - length };
  });
}

/** A run length of 0 marks entries that point to leaf directories. */
function directory(entries: readonly Entry[], runLength: 0 | 1): Buffer {
  const out = new ByteWriter();
  out.varint(entries.length);
  for (const [i, { tileId }] of entries.entries()) out.varint(tileId - (entries[i - 1]?.tileId ?? 0));
  for (const _ of entries) out.varint(runLength);
  for (const { length } of entries) out.varint(length);
  // An offset of 0 means "straight after the one before".
  for (const [i, { offset }] of entries.entries()) out.varint(i === 0 ? offset + 1 : 0);
  return gzipSync(out.finish());
}

function directories(entries: readonly Entry[]): { root: Buffer; leaves: Buffer } {
  let root = directory(entries, 1);
  let leaves: Buffer[] = [];
  for (let size = 4096; root.length > ROOT_BYTES; size *= 2) {
    const starts = Array.from({ length: Math.ceil(entries.length / size) }, (_, i) => i * size);
    leaves = starts.map((start) => directory(entries.slice(start, start + size), 1));
    const pointers = leaves.map(({ length }, i) => ({ tileId: entries[i * size]!.tileId, length }));
    root = directory(laidEndToEnd(pointers), 0);
  }
  return { root, leaves: Buffer.concat(leaves) };
}

/** The header, directories and metadata for `tiles`, which must be in order of id and follow in that order. */
export function archiveHead(tiles: readonly ArchiveTile[], facts: ArchiveFacts): Buffer {
  const { root, leaves } = directories(laidEndToEnd(tiles));
  const metadata = gzipSync(JSON.stringify(facts.metadata));
  const dataLength = tiles.reduce((sum, { length }) => sum + length, facts.trailing);
  const header = Buffer.alloc(HEADER_BYTES);
  header.write("PMTiles\x03", "latin1");
  const sections = laidEndToEnd(
    [root.length, metadata.length, leaves.length, dataLength].map((length) => ({ tileId: 0, length })),
  );
  const sizes = sections.flatMap(({ offset, length }) => [HEADER_BYTES + offset, length]);
  for (const [i, size] of [...sizes, tiles.length, tiles.length, tiles.length].entries()) {
    header.writeBigUInt64LE(BigInt(size), 8 + i * 8);
  }
  const clustered = 1;
  header.set([clustered, GZIP, NO_COMPRESSION, facts.tileType === "png" ? PNG : 0, facts.minZoom, facts.maxZoom], 96);
  const [west, south, east, north] = facts.bounds;
  for (const [i, degrees] of facts.bounds.entries()) header.writeInt32LE(Math.round(degrees * 1e7), 102 + i * 4);
  header[118] = facts.minZoom;
  header.writeInt32LE(Math.round((west + east) * 5e6), 119);
  header.writeInt32LE(Math.round((south + north) * 5e6), 123);
  return Buffer.concat([header, root, metadata, leaves]);
}
