import bindings, { type DataChunk, type Vector } from "@duckdb/node-bindings";
import type { Batch, BytesVisitor } from "../../../sql/batch.js";
import type { Field } from "../../../sql/types.js";
import { eachBlob } from "./blobs.js";
import { memoryOf } from "./memory.js";
import { readBytes, readNumbers, readValues, shapesOf } from "./read.js";

/** A DuckDB chunk, decoded only as far as it is read. */
export class ChunkBatch implements Batch {
  readonly length: number;

  constructor(
    private readonly chunk: DataChunk,
    readonly fields: readonly Field[],
  ) {
    this.length = bindings.data_chunk_get_size(chunk);
  }

  values(column: number): unknown[] {
    return readValues(this.vector(column), this.length, this.fields[column]!.type);
  }

  numbers(column: number): Float64Array {
    return readNumbers(this.vector(column), this.length, this.fields[column]!.type);
  }

  wkb(column: number): (Uint8Array | null)[] {
    const [shapes, validity] = shapesOf(this.vector(column), this.length, this.fields[column]!.type);
    return readBytes(shapes, this.length, validity);
  }

  eachWkb(column: number, visit: BytesVisitor): void {
    const [shapes, validity] = shapesOf(this.vector(column), this.length, this.fields[column]!.type);
    eachBlob(shapes, this.length, validity, visit);
  }

  /** The value of an INTEGER column that is the same in every row. */
  firstInt(column: number): number {
    return new Int32Array(memoryOf(this.vector(column), 4))[0]!;
  }

  vector(column: number): Vector {
    if (!this.fields[column]) throw new RangeError(`There is no column ${column} among ${this.fields.length}.`);
    return bindings.data_chunk_get_vector(this.chunk, column);
  }
}
