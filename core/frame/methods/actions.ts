// The methods of a DataFrame that run it.
import type { FeatureCollection, Geometry } from "geojson";
import { DISPLAY, type MimeBundle, tracked } from "../../../host.js";
import type { Batch } from "../../sql/batch.js";
import type { Deferred } from "../../sql/syntax.js";
import { typeName } from "../../sql/types.js";
import { call, STAR } from "../columns/operands.js";
import { Schema } from "../columns/schema.js";
import { checkCount } from "../options.js";
import { featureCollection, type GeoJsonOptions } from "../output/geojson.js";
import { DISPLAYED_ROWS, richTable } from "../output/html-table.js";
import { type Row, rowsOf } from "../output/rows.js";
import { type ShowArguments, showOptions, showText } from "../output/text-table.js";
import { limited, selecting } from "../plans/derive.js";
import type { Session } from "../session/session.js";
import { setState, stateOf } from "../state.js";

export class FrameActions {
  /** Frames come from a context: see `sql`, `open`, `read` and `createDataFrame`. */
  constructor(internal: never);
  /** @internal */
  constructor(session: Session, plan: Deferred);
  constructor(session: Session, plan?: Deferred) {
    if (!plan) throw new TypeError("A DataFrame comes from a context, as in sedona.createDataFrame(rows).");
    setState(this, { session, plan });
  }

  /**
   * Prints the first `n` rows (20) as Spark does. `truncate` cuts each cell, to 20 characters or to a given number.
   * @example
   * await sedona.range(100).show(5);
   * await sedona.range(100).show({ truncate: false, vertical: true });
   */
  show(...args: ShowArguments): Promise<void> {
    const { session, plan } = stateOf(this);
    const layout = showOptions(args);
    return session.change("Running query", async (options) =>
      console.log(await showText(session.engine, await plan(), layout, options)),
    );
  }

  /**
   * The text that `show` prints.
   * @example
   * const text = await sedona.range(100).showString(5, false);
   */
  showString(...args: ShowArguments): Promise<string> {
    const { session, plan } = stateOf(this);
    const layout = showOptions(args);
    return session.observe("Running query", async (options) => showText(session.engine, await plan(), layout, options));
  }

  /**
   * Prints the columns and their types as a tree, down to `level`.
   * @example
   * await sedona.sql("SELECT array(1, 2) AS pair").printSchema();
   */
  printSchema(level?: number): Promise<void> {
    const { session, plan } = stateOf(this);
    return session.change("Reading schema", async () =>
      console.log(new Schema((await plan()).output).treeString(level)),
    );
  }

  /**
   * Prints how the engine will run the frame, with the index that each spatial join uses.
   * @example
   * await sedona.range(10).filter("id > 3").explain();
   */
  explain(_mode?: boolean | string): Promise<void> {
    const { session, plan } = stateOf(this);
    return session.change("Planning", async (options) =>
      console.log(await session.engine.explain(await plan(), options)),
    );
  }

  /**
   * The columns' names and types.
   * @example
   * (await sedona.range(3).schema()).treeString();
   */
  schema(): Promise<Schema> {
    return this.#fromSchema((schema) => schema);
  }

  /**
   * Each column's name with the name of its type.
   * @example
   * await sedona.range(3).dtypes(); // [["id", "bigint"]]
   */
  dtypes(): Promise<[name: string, type: string][]> {
    return this.#fromSchema(({ fields }) => fields.map(({ name, type }) => [name, typeName(type)]));
  }

  /**
   * The columns' names.
   * @example
   * await sedona.range(3).columns(); // ["id"]
   */
  columns(): Promise<string[]> {
    return this.#fromSchema((schema) => schema.fieldNames());
  }

  /**
   * The number of rows.
   * @example
   * await sedona.range(3).count(); // 3
   */
  count(): Promise<number> {
    return selecting(this, [call("count", STAR)]).#run(undefined, (batches) =>
      Number(Object.values(rowsOf(batches)[0]!)[0]),
    );
  }

  /**
   * Whether there are no rows.
   * @example
   * await sedona.range(0).isEmpty(); // true
   */
  isEmpty(): Promise<boolean> {
    return this.#run(1, (batches) => batches.every((batch) => batch.length === 0));
  }

  /**
   * All rows, as plain objects. `T` states their type, unchecked. A second column named `id` becomes `id_1`.
   * @example
   * const rows = await sedona.range(3).collect<{ id: bigint }>();
   */
  collect<T = Row>(): Promise<T[]> {
    return this.#run(undefined, rowsOf<T>);
  }

  /**
   * The first `n` rows.
   * @example
   * await sedona.range(100).take(2); // [{ id: 0n }, { id: 1n }]
   */
  take<T = Row>(n: number): Promise<T[]> {
    return this.#run(checkCount("take", n), rowsOf<T>);
  }

  /**
   * The first row. It throws if there is none, where `head()` gives undefined.
   * @example
   * const { id } = await sedona.range(3).first();
   */
  first<T = Row>(): Promise<T> {
    return this.#run(1, (batches) => {
      const [row] = rowsOf<T>(batches);
      if (row === undefined) throw new Error("The frame has no rows, so it has no first one. head() allows that.");
      return row;
    });
  }

  /**
   * The first row or undefined; or, with `n`, the first `n` rows.
   * @example
   * (await sedona.range(0).head())?.id; // undefined
   */
  head<T = Row>(): Promise<T | undefined>;
  head<T = Row>(n: number): Promise<T[]>;
  head<T>(n?: number): Promise<T[] | T | undefined> {
    return n === undefined ? this.#run(1, (batches) => rowsOf<T>(batches)[0]) : this.take<T>(n);
  }

  /**
   * The last `n` rows.
   * @example
   * await sedona.range(100).tail(1); // [{ id: 99n }]
   */
  tail<T = Row>(n: number): Promise<T[]> {
    const { session, plan } = stateOf(this);
    checkCount("tail", n);
    return session.observe("Running query", async (options) => {
      const kept: Batch[] = [];
      let length = 0;
      for await (const batch of session.engine.stream(await plan(), options)) {
        kept.push(batch);
        length += batch.length;
        while (kept[0] && length - kept[0].length >= n) length -= kept.shift()!.length;
      }
      return rowsOf<T>(kept).slice(Math.max(0, length - n));
    });
  }

  /**
   * Streams the rows, holding few at a time. A failure throws; the rows never just stop.
   * @example
   * for await (const row of sedona.range(3).toLocalIterator()) console.log(row.id);
   */
  toLocalIterator<T = Row>(): AsyncGenerator<T, void> {
    const { session, plan } = stateOf(this);
    // Only planning keeps its place in the statement order: the loop's body may well start statements of its own.
    const started = session.observe("Planning", async (options) =>
      session.engine.stream(await plan(), { ...options, onProgress: undefined }),
    );
    return (async function* (): AsyncGenerator<T, void> {
      for await (const batch of await started) yield* rowsOf<T>([batch]);
    })();
  }

  /**
   * Calls `visit` with each row in turn, waiting for any promise that it returns.
   * @example
   * await sedona.range(3).foreach((row) => console.log(row.id));
   */
  foreach<T = Row>(visit: (row: T) => unknown): Promise<void> {
    const rows = this.toLocalIterator<T>();
    const visitAll = async (): Promise<void> => {
      for await (const row of rows) await visit(row);
    };
    return tracked(visitAll());
  }

  /**
   * The rows as a FeatureCollection, in longitude and latitude where the SRID is known.
   * @example
   * await sedona.sql("SELECT 'Oslo' AS name, ST_Point(10.75, 59.91) AS place").toGeoJSON();
   */
  toGeoJSON(options: GeoJsonOptions = {}): Promise<FeatureCollection<Geometry | null>> {
    const { session, plan } = stateOf(this);
    return session.observe("Running query", async (run) =>
      featureCollection(session.engine, await plan(), options, run),
    );
  }

  [DISPLAY](): Promise<MimeBundle> {
    const { session, plan } = stateOf(this);
    return session.observe("Running query", async (options) => {
      const relation = await plan();
      if (relation.output.length === 0) return { "text/plain": "DataFrame[]" };
      return richTable(relation.output, await session.engine.execute(limited(relation, DISPLAYED_ROWS), options));
    });
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return "DataFrame (not yet run: call show() or collect())";
  }

  #fromSchema<T>(read: (schema: Schema) => T): Promise<T> {
    const { session, plan } = stateOf(this);
    return session.observe("Reading schema", async () =>
      read(new Schema((await plan()).output.map(({ name, type }) => ({ name, type })))),
    );
  }

  #run<T>(limit: number | undefined, read: (batches: Batch[]) => T): Promise<T> {
    const { session, plan } = stateOf(this);
    return session.observe("Running query", async (options) => {
      const relation = await plan();
      return read(await session.engine.execute(limit === undefined ? relation : limited(relation, limit), options));
    });
  }
}
