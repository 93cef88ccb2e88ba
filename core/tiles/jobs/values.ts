// The `value.*` properties: what a job's bins hold.

import { quoted } from "../../sql/spelling.js";
import { extremes, type TileAnalytic } from "../analytics.js";
import type { AvroSchema } from "../avro/serializer.js";
import { COUNT, MAX, type Measure, type Merge, MIN, SUM } from "../binning.js";
import { type JobField, type JobFields, readBase } from "./fields.js";
import { PropertyError } from "./properties.js";
import type { Settings } from "./settings.js";

type Columns = readonly Float64Array[];

export interface Pair<Key> {
  key: Key;
  value: number;
}

interface Values {
  /** The last part of the pyramid's id. */
  readonly name: string;
  readonly schema: AvroSchema;
  readonly analytics?: readonly TileAnalytic<unknown>[];
  readonly global?: Record<string, string>;
}

/** Bins made from a fixed list of numbers. */
export interface MeasuredValues extends Values {
  readonly measures: readonly Measure[];
  readonly defaultValue: unknown;
  finish(measures: Columns): ArrayLike<unknown>;
}

/** Bins that count each text of a field. */
export interface TextValues extends Values {
  readonly field: JobField;
  top(counts: Pair<string>[]): Pair<string>[];
}

type NumberType = "double" | "float" | "int" | "long";
type Aggregation = (typeof AGGREGATIONS)[keyof typeof AGGREGATIONS];

const AGGREGATIONS = {
  add: "sum",
  sum: "sum",
  min: "min",
  minimum: "min",
  max: "max",
  maximum: "max",
  log: "log",
  mean: "mean",
  average: "mean",
  stats: "stats",
} as const;
const WHOLE_TYPES = ["int", "short", "byte", "boolean", "zero"];

const pairSchema = (key: string, value: string): AvroSchema => ({
  type: "record",
  name: "pair",
  fields: [
    { name: "key", type: key },
    { name: "value", type: value },
  ],
});

/** log(base^a + base^b), without the overflow of computing it that way. */
function logSum(base: number): Merge {
  const scale = Math.log(base);
  return (a, b) => (a * scale > b * scale ? a : b) + Math.log1p(Math.exp(-Math.abs((a - b) * scale))) / scale;
}

class ValueReader {
  readonly type: NumberType;

  constructor(
    private readonly settings: Settings,
    private readonly fields: JobFields,
  ) {
    this.type = settings.oneOf(["value.valueType"], ["double", "float", "int", "long"]) ?? "double";
  }

  count(): MeasuredValues {
    return { name: "count", schema: this.type, measures: [COUNT], defaultValue: 0, finish: ([counts]) => counts! };
  }

  field(name: string): MeasuredValues {
    const field = this.fields.numeric(name);
    if (this.#aggregation(field) === "stats") return this.#stats(field);
    const { measures, finish, defaultValue, schema } = this.#number(field);
    return { name, schema, measures, defaultValue, finish };
  }

  series(name: "series" | "fieldMap", names: readonly string[]): MeasuredValues {
    const parts = names.map((field) => this.#number(this.fields.numeric(field)));
    if (name === "series") return { ...listOf(name, parts), global: { variables: JSON.stringify(names) } };
    const { measures, finish } = listOf(name, parts);
    const named = (values: unknown): Pair<string>[] =>
      (values as number[]).map((value, i) => ({ key: names[i]!, value }));
    const schema = { type: "array", items: pairSchema("string", parts[0]!.schema) };
    return { name, schema, measures, defaultValue: [], finish: (columns) => Array.from(finish(columns), named) };
  }

  indirectSeries(): MeasuredValues {
    const { settings, fields } = this;
    const needed = (name: string): never => settings.missing(name, "an indirectSeries needs it");
    const key = fields.textual(settings.text("value.key") ?? needed("value.key"));
    const field = fields.numeric(settings.text("value.value") ?? needed("value.value"));
    const keys = settings.list("value.validKeys").map(({ value }) => value.trim());
    if (keys.length === 0) needed("value.validKeys.0");
    // As in Aperture, a record counts as 0 for every other key.
    const parts = keys.map((text) =>
      this.#number({ ...field, sql: `if(${key.sql} = ${quoted(text)}, ${field.sql}, 0D)` }),
    );
    return { ...listOf("indirectSeries", parts), global: { variables: JSON.stringify(keys) } };
  }

  text(name: string): TextValues {
    const limit = this.settings.integer(["value.binSize"], 1) ?? 10;
    const order = this.settings.oneOf(["value.ordering"], ["high", "low", "alpha", "reverse-alpha", "none"]);
    const byKey = (a: Pair<string>, b: Pair<string>): number => (a.key < b.key ? -1 : 1);
    const compare = (a: Pair<string>, b: Pair<string>): number => {
      if (order === "alpha" || order === "reverse-alpha") return order === "alpha" ? byKey(a, b) : byKey(b, a);
      return (order === "low" ? a.value - b.value : b.value - a.value) || byKey(a, b);
    };
    const schema = { type: "array", items: pairSchema("string", this.type) };
    return { name, schema, field: this.fields.textual(name), top: (counts) => counts.sort(compare).slice(0, limit) };
  }

  #aggregation({ name }: JobField): Aggregation {
    return this.settings.choice(["value.aggregation", `parsing.${name}.fieldAggregation`], AGGREGATIONS) ?? "sum";
  }

  #sum({ sql, type, logBase }: JobField): Measure {
    return { sql, merge: SUM, exact: WHOLE_TYPES.includes(type) && logBase === undefined };
  }

  #number(field: JobField): NumberPart {
    const aggregation = this.#aggregation(field);
    if (aggregation === "stats") throw new PropertyError("The aggregation stats takes one field, not a series.");
    if (aggregation === "mean") {
      const finish = ([sums, counts]: Columns): Float64Array => sums!.map((sum, i) => sum / counts![i]!);
      return { schema: "double", measures: [this.#sum(field), COUNT], defaultValue: Number.NaN, finish };
    }
    const measure = {
      sum: () => this.#sum(field),
      min: () => ({ sql: field.sql, merge: MIN, exact: true }),
      max: () => ({ sql: field.sql, merge: MAX, exact: true }),
      log: () => ({ sql: field.sql, merge: logSum(readBase(this.settings, field.name)), exact: false }),
    }[aggregation]();
    const narrow = { double: undefined, float: Math.fround, int: Math.trunc, long: Math.trunc }[this.type];
    return {
      schema: this.type,
      measures: [measure],
      defaultValue: 0,
      finish: ([values]) => (narrow ? values!.map(narrow) : values!),
    };
  }

  #stats(field: JobField): MeasuredValues {
    const squares = { sql: `${field.sql} * ${field.sql}`, merge: SUM, exact: false };
    const part = (name: keyof Pair<number>) => (bin: unknown) => (bin as Pair<number>)[name];
    return {
      name: field.name,
      schema: pairSchema("double", "double"),
      measures: [this.#sum(field), squares, COUNT],
      defaultValue: { key: Number.NaN, value: Number.NaN },
      analytics: [
        ...extremes(["minMean", "maxMean"], part("key")),
        ...extremes(["minStdDev", "maxStdDev"], part("value")),
      ],
      finish: ([sums, squared, counts]) =>
        Array.from(counts!, (count, i) => {
          const mean = sums![i]! / count;
          return { key: mean, value: Math.sqrt(Math.max(squared![i]! / count - mean * mean, 0)) };
        }),
    };
  }
}

interface NumberPart {
  readonly schema: NumberType;
  readonly measures: readonly Measure[];
  readonly defaultValue: number;
  finish(measures: Columns): Float64Array;
}

function listOf(name: string, parts: readonly NumberPart[]): MeasuredValues {
  const finish = (columns: Columns): number[][] => {
    const rest = [...columns];
    const values = parts.map((part) => part.finish(rest.splice(0, part.measures.length)));
    return Array.from(values[0]!, (_, bin) => values.map((column) => column[bin]!));
  };
  const items = parts.every(({ schema }) => schema === parts[0]!.schema) ? parts[0]!.schema : "double";
  return {
    name,
    schema: { type: "array", items },
    measures: parts.flatMap(({ measures }) => measures),
    defaultValue: [],
    finish,
  };
}

export function readValues(settings: Settings, fields: JobFields): MeasuredValues | TextValues {
  const reader = new ValueReader(settings, fields);
  const stated = settings.oneOf(["value.type"], ["count", "field", "series", "indirectSeries", "fieldMap", "string"]);
  if (stated === "count") return reader.count();
  if (stated === "indirectSeries") return reader.indirectSeries();
  const field = settings.text("value.field", "valueField");
  const listed = settings.list("value.fields").map(({ value }) => value);
  const several = (listed.length > 0 ? listed : (settings.text("valueFields")?.split(",") ?? [])).map((name) =>
    name.trim(),
  );
  const type = stated ?? (several.length > 0 ? "series" : "field");
  if (type === "series" || type === "fieldMap") {
    return several.length > 0
      ? reader.series(type, several)
      : settings.missing("value.fields.0", `a ${type} needs its fields`);
  }
  if (field === undefined) {
    const needsField = stated ?? settings.choice(["value.aggregation"], AGGREGATIONS)?.replace("sum", "");
    return needsField ? settings.missing("value.field", `it names the field for "${needsField}"`) : reader.count();
  }
  return type === "string" ? reader.text(field) : reader.field(field);
}
