// Adapts the function table's JavaScript to whole vectors.
import { type Geometry, isGeometry } from "../../../geometry/types.js";
import type { Batch } from "../../../sql/batch.js";
import type { JsFunction } from "../../../sql/function.js";
import type { DataType } from "../../../sql/types.js";
import type { Kernel } from "../udfs.js";
import { writeValues } from "../vectors/write.js";

type AnyFunction = (...args: unknown[]) => unknown;

const columnsOf = (input: Batch): unknown[][] => input.fields.map((_, i) => input.values(i));

/** A failure names the function, unless its message does already. */
function named(label: string | undefined, kernel: Kernel): Kernel {
  return (input, output) => {
    try {
      kernel(input, output);
    } catch (cause) {
      // A kernel stops a loop by throwing this inside it, which is no failure of the function.
      if ((cause as Error | undefined)?.name === "Interrupted") throw cause;
      const message = String((cause as Error | undefined)?.message ?? cause);
      if (cause instanceof Error && (!label || message.toLowerCase().includes(label.toLowerCase()))) throw cause;
      throw new Error(label ? `${label}: ${message}` : message, { cause });
    }
  };
}

export function rowKernel(fn: JsFunction, returns: DataType, takesNull: boolean, label?: string): Kernel {
  return named(label, (input, output) => {
    const columns = columnsOf(input);
    const results = new Array<unknown>(input.length);
    for (let row = 0; row < input.length; row++) {
      const args = columns.map((column) => column[row]);
      results[row] = !takesNull && args.includes(null) ? null : (fn as AnyFunction)(...args);
    }
    writeValues(output, results, returns);
  });
}

export function vectorKernel(fn: JsFunction, returns: DataType, label: string): Kernel {
  return named(label, (input, output) => {
    const results = (fn as AnyFunction)(...columnsOf(input)) as ArrayLike<unknown> | undefined;
    if (results?.length !== input.length) {
      throw new Error(
        `It was given ${input.length} rows, so it must return an array of as many results, not ${results?.length ?? "a single value"}.`,
      );
    }
    writeValues(output, results, returns);
  });
}

function geometriesIn(value: unknown): Geometry[] {
  if (isGeometry(value)) return [value];
  if (Array.isArray(value)) return value.flatMap(geometriesIn);
  return value?.constructor === Object ? Object.values(value).flatMap(geometriesIn) : [];
}

/** Makes the result take the SRID of the first geometry among the arguments. */
export function inheritingSrid(fn: JsFunction): JsFunction {
  return (...args: unknown[]) => {
    const srid = geometriesIn(args)[0]?.getSRID() ?? 0;
    const result = (fn as AnyFunction)(...args);
    for (const geometry of geometriesIn(result)) geometry.setSRID(srid);
    return result;
  };
}
