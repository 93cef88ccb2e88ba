// Aperture's layout: a table for each pyramid, a row "level,x,y" for each tile, and a row "metadata".
//
// HBase cannot swap many rows at once. A job writes its rows under the prefix "~", commits by writing "~metadata", and
// then copies them into place. Readers look for that row, so they see the whole of one pyramid wherever a job is killed.
import { type PyramidMetadata, printMetadata } from "../../metadata.js";
import { MAX_LEVEL, type TileIndex, tileLabel } from "../../tile.js";
import type { PyramidDraft, TileStore } from "../store.js";
import { type Change, HBaseClient, parseServer } from "./client.js";

interface Commit {
  readonly metadata: PyramidMetadata;
  /** The levels that the draft holds. */
  readonly levels: number[];
}

const [TILE_FAMILY, METADATA_FAMILY] = ["tileData", "metaData"];
const METADATA_ROW = "metadata";
const DRAFT = "~";
const BATCH_BYTES = 4 * 2 ** 20;
const BATCH_ROWS = 1000;
const TABLE_NAME = /^(\w+:)?\w[\w.-]*$/;

const levelPrefix = (level: number): string => `${String(level).padStart(2, "0")},`;

export function rowKey({ level, xIndex, yIndex }: TileIndex): string {
  const digits = String(2 ** level).length;
  return levelPrefix(level) + [xIndex, yIndex].map((index) => String(index).padStart(digits, "0")).join(",");
}

const putTile = (row: string, value: Uint8Array): Change => ({ row, cell: { family: TILE_FAMILY, value } });
const putText = (row: string, text: string): Change => ({
  row,
  cell: { family: METADATA_FAMILY, value: Buffer.from(text) },
});

export class HBaseStore implements TileStore {
  readonly description: string;
  readonly #client: HBaseClient;

  constructor(master: string) {
    this.#client = new HBaseClient(parseServer(master));
    this.description = `HBase at ${master}`;
  }

  async list(): Promise<string[]> {
    const pyramids: string[] = [];
    for (const table of await this.#client.tables()) {
      if ((await this.readMetadata(table)) !== undefined) pyramids.push(table);
    }
    return pyramids;
  }

  async readMetadata(id: string): Promise<string | undefined> {
    if (!(await this.#exists(id))) return undefined;
    const commit = await this.#pendingCommit(id);
    return commit ? printMetadata(commit.metadata) : (await this.#client.get(id, METADATA_ROW))?.toString();
  }

  async readTile(id: string, index: TileIndex): Promise<Uint8Array | undefined> {
    if (!(await this.#exists(id))) return undefined;
    return this.#client.get(id, (await this.#prefixFor(id, index.level)) + rowKey(index));
  }

  async *listTiles(id: string, level: number): AsyncIterable<TileIndex> {
    if (!(await this.#exists(id))) return;
    for await (const page of this.#client.scan(id, (await this.#prefixFor(id, level)) + levelPrefix(level), true)) {
      for (const { row } of page) {
        const [, xIndex, yIndex] = row.split(",").map(Number) as [number, number, number];
        yield { level, xIndex, yIndex };
      }
    }
  }

  async check(id: string): Promise<void> {
    if (!TABLE_NAME.test(id)) {
      throw new Error(
        `"${id}" cannot name an HBase table. Use only letters, digits, "_", "-" and "." in the pyramid's name and prefix.`,
      );
    }
    await this.#exists(id);
  }

  async draft(id: string): Promise<PyramidDraft> {
    if (!(await this.#exists(id))) await this.#client.createTable(id, [TILE_FAMILY, METADATA_FAMILY]);
    await this.#finishCommit(id);
    const levels = new Set<number>();
    let batch: Change[] = [];
    let bytes = 0;
    const flush = (): Promise<void> => {
      const changes = batch;
      [batch, bytes] = [[], 0];
      return this.#client.apply(id, changes);
    };
    return {
      async write(index, avro) {
        levels.add(index.level);
        const change = putTile(DRAFT + rowKey(index), avro);
        batch.push(change);
        bytes += avro.length;
        if (bytes < BATCH_BYTES && batch.length < BATCH_ROWS) return;
        await flush().catch((cause: Error) => {
          throw new Error(`Cannot store tile ${tileLabel(index)} and those before it. ${cause.message}`, { cause });
        });
      },
      commit: async (metadata) => {
        await flush();
        const commit: Commit = { metadata, levels: [...levels] };
        await this.#client.apply(id, [putText(DRAFT + METADATA_ROW, JSON.stringify(commit))]);
        await this.#finishCommit(id);
      },
      discard: () => this.#finishCommit(id),
    };
  }

  async close(): Promise<void> {
    this.#client.close();
  }

  async #exists(id: string): Promise<boolean> {
    return TABLE_NAME.test(id) && this.#client.hasTable(id);
  }

  async #pendingCommit(id: string): Promise<Commit | undefined> {
    const row = await this.#client.get(id, DRAFT + METADATA_ROW);
    return row && JSON.parse(row.toString());
  }

  async #prefixFor(id: string, level: number): Promise<string> {
    return (await this.#pendingCommit(id))?.levels.includes(level) ? DRAFT : "";
  }

  /** Moves a committed draft into place, and clears whatever else a draft left. */
  async #finishCommit(id: string): Promise<void> {
    const commit = await this.#pendingCommit(id);
    if (commit) {
      const copied = new Set<string>();
      for (const level of commit.levels) {
        for await (const page of this.#client.scan(id, DRAFT + levelPrefix(level), false)) {
          const changes = page.map(({ row, value }) => putTile(row.slice(DRAFT.length), value));
          await this.#client.apply(id, changes);
          for (const { row } of changes) copied.add(row);
        }
      }
      await this.#client.apply(id, [putText(METADATA_ROW, printMetadata(commit.metadata))]);
      for (let level = 0; level <= MAX_LEVEL; level++) {
        const kept = commit.metadata.zoomlevels.includes(level) && !commit.levels.includes(level);
        if (!kept) await this.#deleteRows(id, levelPrefix(level), copied);
      }
      await this.#client.apply(id, [{ row: DRAFT + METADATA_ROW }]);
    }
    await this.#deleteRows(id, DRAFT);
  }

  async #deleteRows(id: string, prefix: string, except?: ReadonlySet<string>): Promise<void> {
    for await (const page of this.#client.scan(id, prefix, true)) {
      await this.#client.apply(
        id,
        page.filter(({ row }) => !except?.has(row)).map(({ row }) => ({ row })),
      );
    }
  }
}
