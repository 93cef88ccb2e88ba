// Runs plans on a connected server.
import type { Batch } from "../../sql/batch.js";
import type { Relation } from "../../sql/plan.js";
import { containsExpr, expressionsOf, stepsOf } from "../../sql/traverse.js";
import type { Field } from "../../sql/types.js";
import { checkSize } from "../duckdb/optimize/limits.js";
import { optimize } from "../duckdb/optimize/optimize.js";
import type { ColumnChunk, Engine, HeldTable, RunOptions } from "../engine.js";
import { transfer } from "../transfer.js";
import { sqlRelation } from "./connect/client.js";
import { localNeeds, remoteParts, replaceParts } from "./placement.js";
import { querySql } from "./print/query.js";
import type { Server } from "./server.js";
import { partsOf } from "./upload.js";
import { fromUploadSql, uploadType } from "./wire/forms.js";
import { schemaJson } from "./wire/types.js";

const BROADCAST_SETTINGS = ["spark.sedona.join.autoBroadcastJoinThreshold", "sedona.join.autoBroadcastJoinThreshold"];

/**
 * Sedona 1.8's broadcast plans for KNN and distance joins drop conditions, match NULL geometries or crash on empty
 * ones. Its partitioned plans are right, so they are used unless the session says otherwise.
 */
function withSafeJoins(plan: Relation, options: RunOptions): RunOptions {
  const steps = stepsOf(plan);
  const measures = steps
    .flatMap(expressionsOf)
    .some((expression) =>
      containsExpr(
        expression,
        (part) => part.kind === "call" && /^ST_(KNN|DWithin|\w*Distance\w*)$/.test(part.entry.name),
      ),
    );
  const isAtRisk = measures && steps.some(({ kind }) => kind === "join");
  if (!isAtRisk || BROADCAST_SETTINGS.some((key) => options.settings.has(key))) return options;
  return {
    ...options,
    settings: new Map([...options.settings, ...BROADCAST_SETTINGS.map((key) => [key, "-1"] as const)]),
  };
}

export class Runner {
  readonly #announced = new Set<string>();

  constructor(
    readonly server: Server,
    private readonly embedded: Engine,
  ) {}

  async *stream(plan: Relation, options: RunOptions): AsyncIterable<Batch> {
    if (this.#needs(plan).length > 0) yield* this.#streamHere(plan, options);
    else
      yield* this.server.rows(await querySql(plan, "wire", options.signal), plan.output, withSafeJoins(plan, options));
    // Reading the plan again keeps its tables, and so their views, alive until the rows have come.
    void plan.output;
  }

  async explain(plan: Relation, options: RunOptions): Promise<string> {
    const needs = this.#needs(plan);
    if (needs.length === 0)
      return this.server.explain(await querySql(plan, "named", options.signal), withSafeJoins(plan, options));
    const optimized = optimize(plan);
    const parts = remoteParts(optimized, this.server.functions);
    const standIn = (part: Relation, i: number): [Relation, Relation] => {
      const table = { description: `cluster part ${i + 1}`, fields: part.output, scan: (): string => "" };
      return [part, { kind: "scan", table, output: part.output }];
    };
    const here = await this.embedded.explain(replaceParts(optimized, new Map(parts.map(standIn))), options);
    const remote = await Promise.all(
      parts.map(async (part, i) => `Cluster part ${i + 1}:\n${await this.explain(part, options)}`),
    );
    return [`In this process, because of ${needs.join(", ")}:\n${here}`, ...remote].join("\n\n");
  }

  /** Lends the plan as a query that the server can run. If part of it must run here, the query reads its uploaded rows. */
  async withSql<T>(
    plan: Relation,
    form: "named" | "plain",
    options: RunOptions,
    use: (sql: string, options: RunOptions) => Promise<T>,
  ): Promise<T> {
    if (this.#needs(plan).length === 0)
      return use(await querySql(plan, form, options.signal), withSafeJoins(plan, options));
    const table = await transfer(plan, this, this, options);
    try {
      return await use(await querySql({ kind: "scan", table, output: plan.output }, form, options.signal), options);
    } finally {
      await table.drop();
    }
  }

  cache(plan: Relation, options: RunOptions): Promise<HeldTable> {
    if (this.#needs(plan).length > 0) return transfer(plan, this, this, options);
    return this.withSql(plan, "plain", options, async (sql, settled) => {
      const view = await this.server.createView(sqlRelation(sql), settled);
      const table = this.server.hold([view], `SELECT * FROM ${view}`, plan.output, "cached rows");
      await this.server.cacheView(view, settled);
      return table;
    });
  }

  async upload(
    fields: readonly Field[],
    chunks: Iterable<ColumnChunk> | AsyncIterable<ColumnChunk>,
    options: RunOptions,
  ): Promise<HeldTable> {
    const schema = schemaJson(fields.map(({ type }, i) => ({ name: `c${i}`, type: uploadType(type) })));
    const views: string[] = [];
    try {
      for await (const data of partsOf(fields, chunks))
        views.push(await this.server.createView({ local: { data, schema } }, options));
    } catch (error) {
      await this.server.dropViews(views);
      throw error;
    }
    const columns = fields.map(({ type }, i) => fromUploadSql(`c${i}`, type));
    const sql = `SELECT ${columns.join(", ")} FROM (${views.map((view) => `SELECT * FROM ${view}`).join(" UNION ALL ")})`;
    return this.server.hold(views, sql, fields, "uploaded rows");
  }

  #needs(plan: Relation): string[] {
    checkSize(plan);
    return localNeeds(plan, this.server.functions);
  }

  async *#streamHere(plan: Relation, options: RunOptions): AsyncIterable<Batch> {
    // Optimising first leaves filters, and the choice of columns, to the cluster.
    const optimized = optimize(plan);
    for (const name of this.#needs(optimized).filter((need) => !this.#announced.has(need))) {
      this.#announced.add(name);
      console.warn(
        `The cluster cannot run ${name}, so its input rows are streamed here, where it and the later steps run.`,
      );
    }
    const fetched = new Map<Relation, Relation>();
    const tables: HeldTable[] = [];
    try {
      for (const part of new Set(remoteParts(optimized, this.server.functions))) {
        const table = await transfer(part, this, this.embedded, options);
        tables.push(table);
        fetched.set(part, { kind: "scan", table, output: part.output });
      }
      yield* this.embedded.stream(replaceParts(optimized, fetched), options);
    } finally {
      for (const table of tables) await table.drop();
    }
  }
}
