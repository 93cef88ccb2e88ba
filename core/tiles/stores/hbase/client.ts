// Gets, puts, deletes and scans over HBase's own RPC. The master says where the regions are, so ZooKeeper is not needed.
import { setTimeout as sleep } from "node:timers/promises";
import { Connection, HBaseError } from "./connection.js";
import { type Answers, METHODS, messageTypes, type Result, type Server } from "./messages.js";

interface Region {
  readonly name: Buffer;
  readonly server: Server;
  readonly start: Buffer;
  /** Empty for the last region. */
  readonly end: Buffer;
}

/** A row's one cell, which has an empty qualifier. Without a value, the row is deleted. */
export interface Change {
  readonly row: string;
  readonly cell?: { readonly family: string; readonly value: Uint8Array };
}

const [PUT, DELETE] = [2, 3];
const [REGION_BY_NAME, PROCEDURE_RUNNING] = [1, 1];
const EMPTY = Buffer.alloc(0);
const META = "hbase:meta";
const KEYS_ONLY = { name: "org.apache.hadoop.hbase.filter.KeyOnlyFilter", settings: Buffer.from([8, 0]) };
const PAGE_BYTES = 4 * 2 ** 20;
const ATTEMPTS = 8;
/** What a split, a move or a busy server causes. Locating the region again and waiting cures it. */
const PASSING =
  /NotServingRegion|RegionMoved|RegionOpening|WrongRegion|TooBusy|CallQueueTooBig|PleaseHold|ServerNotRunningYet|ConnectionLost/;

export function parseServer(address: string): Server {
  const [, host, port = "16000"] = /^([^\s:/]+|\[[\da-f:]+\])(?::(\d{1,5}))?$/i.exec(address.trim()) ?? [];
  if (!host || Number(port) > 65_535) throw new Error(`An HBase master is given as host:port, not "${address}".`);
  return { host: host.replace(/^\[|\]$/g, ""), port: Number(port) };
}

export class HBaseClient {
  readonly #master: Server;
  readonly #connections = new Map<string, Connection>();
  readonly #regions = new Map<string, Region[]>();
  #reached = false;

  constructor(master: Server) {
    this.#master = master;
  }

  async tables(): Promise<string[]> {
    const { tables } = await this.#retrying(async () => this.#call(await this.#activeMaster(), "GetTableNames", {}));
    return tables.map(({ namespace, qualifier }) => `${namespace}:${qualifier}`.replace(/^default:/, "")).sort();
  }

  async hasTable(table: string): Promise<boolean> {
    return (await this.#retrying(() => this.#locate(table))).length > 0;
  }

  async createTable(table: string, families: readonly string[]): Promise<void> {
    const [qualifier, namespace = "default"] = table.split(":").reverse() as [string, string?];
    const name = { namespace: Buffer.from(namespace), qualifier: Buffer.from(qualifier) };
    const schema = { name, families: families.map((family) => ({ name: Buffer.from(family) })) };
    const master = await this.#activeMaster();
    const { id } = await this.#call(master, "CreateTable", { schema });
    for (;;) {
      const { state, failure } = await this.#call(master, "getProcedureResult", { id });
      if (failure.length > 0) throw new Error(`HBase could not create the table ${table}. Its master's log says why.`);
      if (state !== PROCEDURE_RUNNING) return;
      await sleep(100);
    }
  }

  /** The value of the row's cell that has an empty qualifier. */
  async get(table: string, row: string): Promise<Buffer | undefined> {
    const [result] = await this.#multi(table, [{ row, action: { get: { row: Buffer.from(row) } } }]);
    return result?.cells.find(({ qualifier }) => qualifier.length === 0)?.value;
  }

  async apply(table: string, changes: readonly Change[]): Promise<void> {
    const actions = changes.map(({ row, cell }) => {
      const families = cell && [
        { family: Buffer.from(cell.family), values: [{ qualifier: EMPTY, value: cell.value }] },
      ];
      return { row, action: { mutation: { row: Buffer.from(row), type: cell ? PUT : DELETE, families } } };
    });
    await this.#multi(table, actions);
  }

  /** The rows whose keys start with `prefix`, a page at a time. */
  async *scan(table: string, prefix: string, keysOnly: boolean): AsyncIterable<{ row: string; value: Buffer }[]> {
    const [start, stop] = [Buffer.from(prefix), Buffer.from(`${prefix}\xff`, "latin1")];
    for await (const results of this.#scan(table, start, stop, keysOnly)) {
      yield results.map(({ cells: [cell] }) => ({ row: String(cell!.row), value: cell!.value }));
    }
  }

  close(): void {
    for (const connection of this.#connections.values()) connection.close();
    this.#connections.clear();
    this.#regions.clear();
  }

  async #call<M extends keyof Answers>(server: Server, method: M, request: object): Promise<Answers[M]> {
    const types = await messageTypes();
    const [service, requestType, answerType] = METHODS[method];
    const key = `${server.host}:${server.port}/${service}`;
    if (this.#connections.get(key)?.closed !== false)
      this.#connections.set(key, new Connection(server, service, types));
    const answer = await this.#connections.get(key)!.call(method, requestType, answerType, request);
    this.#reached = true;
    return answer as Answers[M];
  }

  async #retrying<T>(work: () => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof HBaseError && PASSING.test(error.kind)) || attempt === ATTEMPTS) throw error;
        if (!this.#reached && error.kind === "ConnectionLost") {
          throw new Error(`${error.message} hbase.master must name the master's RPC port, usually 16000.`);
        }
        this.#regions.clear();
        await sleep(100 * 2 ** attempt);
      }
    }
  }

  async #activeMaster(): Promise<Server> {
    return (await this.#call(this.#master, "GetActiveMaster", {})).server ?? this.#master;
  }

  async #locate(table: string): Promise<Region[]> {
    const known = this.#regions.get(table);
    if (known) return known;
    const regions = table === META ? await this.#metaRegion() : await this.#regionsOf(table);
    if (regions.length > 0) this.#regions.set(table, regions);
    return regions;
  }

  async #metaRegion(): Promise<Region[]> {
    const server = (await this.#call(this.#master, "GetMetaRegionLocations", {})).locations[0]?.server;
    if (!server) throw new HBaseError("PleaseHold", "HBase is still starting.");
    return [{ name: Buffer.from(`${META},,1`), server, start: EMPTY, end: EMPTY }];
  }

  async #regionsOf(table: string): Promise<Region[]> {
    const infoType = (await messageTypes()).lookupType("RegionInfo");
    const regions: Region[] = [];
    // The catalogue compares table names first, and a space sorts before anything that a longer name can go on with.
    for await (const results of this.#scan(META, Buffer.from(`${table},,`), Buffer.from(`${table} ,,`), false)) {
      for (const { cells } of results) {
        const column = (name: string): Buffer | undefined =>
          cells.find((cell) => String(cell.qualifier) === name)?.value;
        const [info, server] = [column("regioninfo"), column("server")];
        if (!info || !server?.length) continue;
        const { start, end, offline, split } = infoType.decode(info.subarray("PBUF".length)) as unknown as Region & {
          offline: boolean;
          split: boolean;
        };
        if (offline || split) continue;
        regions.push({
          name: cells[0]!.row,
          server: parseServer(String(server)),
          start: Buffer.from(start),
          end: Buffer.from(end),
        });
      }
    }
    return regions;
  }

  async #regionOf(table: string, row: Buffer): Promise<Region> {
    const regions = await this.#locate(table);
    const region = regions.find(
      ({ start, end }) => start.compare(row) <= 0 && (end.length === 0 || row.compare(end) < 0),
    );
    if (!region) throw new HBaseError("NotServingRegion", `No HBase server holds row ${row} of table ${table}.`);
    return region;
  }

  /** Each page is a scanner of its own, so none is left open, and a failed one can be asked for again. */
  async *#scan(table: string, from: Buffer, stop: Buffer, keysOnly: boolean): AsyncIterable<Result[]> {
    let start = from;
    for (;;) {
      const { region, results, more } = await this.#retrying(async () => {
        const region = await this.#regionOf(table, start);
        const scan = { start, stop, bytes: PAGE_BYTES, filter: keysOnly ? KEYS_ONLY : undefined };
        const request = { region: { type: REGION_BY_NAME, name: region.name }, scan, rows: 1000, close: true };
        return { region, ...(await this.#call(region.server, "Scan", request)) };
      });
      const last = results?.at(-1)?.cells[0]?.row;
      if (last) yield results;
      if (last && more) start = Buffer.concat([last, Buffer.alloc(1)]);
      else if (region.end.length > 0 && region.end.compare(stop) < 0) start = region.end;
      else return;
    }
  }

  /** Puts and deletes can safely be sent twice, so a batch that fails in part is sent again whole. */
  #multi(table: string, actions: readonly { row: string; action: object }[]): Promise<(Result | null)[]> {
    return this.#retrying(async () => {
      const byRegion = new Map<Region, object[]>();
      for (const [index, { row, action }] of actions.entries()) {
        const region = await this.#regionOf(table, Buffer.from(row));
        if (!byRegion.has(region)) byRegion.set(region, []);
        byRegion.get(region)!.push({ index, ...action });
      }
      const results: (Result | null)[] = [];
      for (const [{ name, server }, batch] of byRegion) {
        const request = { regions: [{ region: { type: REGION_BY_NAME, name }, actions: batch }] };
        // The call succeeds even where its actions fail.
        for (const { failure, outcomes } of (await this.#call(server, "Multi", request)).regions) {
          const first = failure ?? outcomes.find((outcome) => outcome.failure)?.failure;
          if (first) throw HBaseError.from(first);
          for (const { index, result } of outcomes) results[index] = result;
        }
      }
      return results;
    });
  }
}
