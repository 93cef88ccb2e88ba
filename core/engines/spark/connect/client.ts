// A session on a Spark Connect server: its settings, and the requests that run under them.
import type { RunOptions } from "../../engine.js";
import type { Address } from "./address.js";
import { Channel, isCallError } from "./channel.js";
import { isDropped } from "./errors.js";
import { runOperation, tidily } from "./operation.js";
import type { ProtoPlan, ProtoRelation, Responses } from "./protocol.js";

const CONFIG_TIMEOUT_MS = 150_000;
/** What the analyzer assumes. */
const DIALECT = {
  "spark.sql.ansi.enabled": "false",
  "spark.sql.caseSensitive": "false",
  "spark.sql.session.timeZone": "UTC",
  "spark.sql.parser.escapedStringLiterals": "false",
};
const KEPT_HERE = /^(spark\.master|spark\.app\.name|spark\.remote|redrock\..*)$/;
const FIXED_AT_START = /Cannot modify the value of|CANNOT_MODIFY/;

export const sqlRelation = (query: string): ProtoRelation => ({ sql: { query } });

export class ConnectClient {
  readonly #channel: Channel;
  readonly #applied = new Map<string, string>();
  /** Requests that the server may still be planning, and so reading the settings for. */
  readonly #starting = new Set<Promise<void>>();
  #turn: Promise<unknown> = Promise.resolve();

  constructor(address: Address) {
    this.#channel = new Channel(address);
  }

  /** The result, as Arrow IPC streams. */
  async *execute(plan: ProtoPlan, options: RunOptions): AsyncGenerator<Uint8Array> {
    const started = await this.#admit(options);
    try {
      for await (const batch of runOperation(this.#channel, plan, options.signal)) {
        started();
        yield batch;
      }
    } finally {
      started();
    }
  }

  async command(command: object, options: RunOptions): Promise<void> {
    for await (const _ of this.execute({ command }, options));
  }

  async analyze(request: object, options: RunOptions): Promise<Responses["AnalyzePlan"]> {
    const started = await this.#admit(options);
    return this.#call("AnalyzePlan", request, { signal: options.signal }).finally(started);
  }

  /** Spark 3.5 has no such call, and forgets an idle session by itself. */
  async close(): Promise<void> {
    if (this.#applied.size > 0) await tidily(this.#channel, "ReleaseSession", {});
    this.#channel.disconnect();
  }

  /** These calls change nothing when repeated, so a stale connection gets one more try. */
  async #call<M extends "AnalyzePlan" | "Config">(
    method: M,
    request: object,
    options: { signal: AbortSignal; timeout?: number },
  ): Promise<Responses[M]> {
    for (let tries = this.#applied.size > 0 ? 2 : 1; ; tries--) {
      try {
        return await this.#channel.call(method, request, options);
      } catch (error) {
        const dropped = isCallError(error) && isDropped(error);
        if (dropped) this.#channel.disconnect();
        if (!dropped || tries === 1) throw this.#channel.explain(error);
      }
    }
  }

  /**
   * All of a context's sessions share one on the server, so that they share its tables. Requests with the same
   * settings run side by side; one with others waits until those before it are planned.
   */
  #admit({ settings, signal }: RunOptions): Promise<() => void> {
    const wanted = new Map([...[...settings].filter(([key]) => !KEPT_HERE.test(key)), ...Object.entries(DIALECT)]);
    const admitted = this.#turn.then(async () => {
      const stale = [...this.#applied.keys(), ...wanted.keys()].filter(
        (key) => wanted.get(key) !== this.#applied.get(key),
      );
      if (stale.length > 0) await Promise.all(this.#starting);
      for (const key of new Set(stale)) await this.#apply(key, wanted.get(key), signal);
      let started = (): void => {};
      const starting = new Promise<void>((resolve) => {
        started = resolve;
      });
      this.#starting.add(starting);
      void starting.then(() => this.#starting.delete(starting));
      return started;
    });
    this.#turn = admitted.catch(() => {});
    return admitted;
  }

  async #apply(key: string, value: string | undefined, signal: AbortSignal): Promise<void> {
    const operation = value === undefined ? { unset: { keys: [key] } } : { set: { pairs: [{ key, value }] } };
    await this.#call("Config", { operation }, { signal, timeout: CONFIG_TIMEOUT_MS }).catch((error: Error) => {
      // Notebooks set such things as spark.jars.packages, which only the server's own start can use.
      if (!FIXED_AT_START.test(error.message)) throw error;
    });
    if (value === undefined) this.#applied.delete(key);
    else this.#applied.set(key, value);
  }
}
