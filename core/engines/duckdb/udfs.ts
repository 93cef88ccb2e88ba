// Runs JavaScript functions inside DuckDB's queries.
import { type DuckDBConnection, DuckDBScalarFunction } from "@duckdb/node-api";
import bindings, { type Vector } from "@duckdb/node-bindings";
import { type DataType, INT, typeKey } from "../../sql/types.js";
import { nativeType } from "./native-types.js";
import { ChunkBatch } from "./vectors/batch.js";

/** Fills `output` with a result for each row of `input`. */
export type Kernel = (input: ChunkBatch, output: Vector) => void;

export interface Loan {
  sql(args: readonly string[]): string;
  end(): void;
}

const FAILURE_MARK = /\[javascript failure (\d+)]/;
const KEPT_FAILURES = 32;

export class Udfs {
  readonly #names = new Map<string, string>();
  readonly #failures = new Map<number, unknown>();
  readonly #lent = new Map<number, Kernel>();
  #lastFailure = 0;
  #lastLoan = 0;

  constructor(private readonly registrar: DuckDBConnection) {}

  /** The SQL name of a function. DuckDB cannot drop one, so equal keys and types share the first `kernel`. */
  define(key: string, params: readonly DataType[], returns: DataType, kernel: Kernel, volatile = false): string {
    const id = JSON.stringify([key, params.map(typeKey), typeKey(returns)]);
    const known = this.#names.get(id);
    if (known) return known;

    const name = `js_${this.#names.size}`;
    const fields = params.map((type, i) => ({ name: `_${i}`, type }));
    const udf = new DuckDBScalarFunction();
    udf.setName(name);
    for (const type of params) udf.addParameter(nativeType(type));
    udf.setReturnType(nativeType(returns));
    udf.setSpecialHandling();
    if (volatile) udf.setVolatile();
    bindings.scalar_function_set_function(udf.scalar_function, (info, input, output) => {
      try {
        kernel(new ChunkBatch(input, fields), output);
      } catch (error) {
        this.#failures.set(++this.#lastFailure, error);
        this.#failures.delete(this.#lastFailure - KEPT_FAILURES);
        bindings.scalar_function_set_error(info, `[javascript failure ${this.#lastFailure}]`);
      }
    });
    this.registrar.registerScalarFunction(udf);
    udf.destroySync();
    this.#names.set(id, name);
    return name;
  }

  /**
   * A function for one query, which runs for every row. One function serves all loans of its types, and tells them
   * apart by a last argument.
   */
  lend(params: readonly DataType[], returns: DataType, kernel: Kernel): Loan {
    const number = ++this.#lastLoan;
    const dispatch: Kernel = (input, output) => {
      const lent = this.#lent.get(input.firstInt(params.length));
      if (!lent) throw new Error("The query has ended.");
      lent(input, output);
    };
    const name = this.define("lent", [...params, INT], returns, dispatch, true);
    this.#lent.set(number, kernel);
    return { sql: (args) => `${name}(${[...args, number].join(", ")})`, end: () => void this.#lent.delete(number) };
  }

  /** What the function threw, where that is why a query failed. DuckDB itself passes on only text. */
  thrownFor(error: Error): unknown {
    return this.#failures.get(Number(FAILURE_MARK.exec(error.message)?.[1]));
  }
}
