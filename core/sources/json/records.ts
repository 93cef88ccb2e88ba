// The records of a JSON file: one on each line, or with `multiLine` any number of values laid out in any way.
import { unreadable } from "../errors.js";
import { type TextFile, textOf } from "../text/encoding.js";
import { linesOf } from "../text/lines.js";
import { type Json, JsonFault, type JsonObject, JsonParser, type JsonSyntax } from "./parser.js";
import { JsonStream } from "./stream.js";

export interface JsonRecord {
  /** Undefined for a line that is not a JSON object, where such lines are tolerated. */
  readonly value: JsonObject | undefined;
  readonly raw?: string;
  /** Call it before taking the next record. */
  place(): string;
}

const NOT_AN_OBJECT = "a record must be a JSON object.";

export function objectIn(value: Json, stream: JsonStream): JsonObject {
  if (value instanceof Map) return value;
  throw unreadable(stream.path, NOT_AN_OBJECT, stream.place());
}

export async function* documentRecords(source: TextFile, syntax: JsonSyntax): AsyncGenerator<JsonRecord> {
  const stream = new JsonStream(textOf(source), source.file.path, syntax);
  const place = (): string => `the record that ends at ${stream.place()}`;
  try {
    for (let next = await stream.peek(); next !== ""; next = await stream.peek()) {
      for await (const value of next === "[" ? stream.elements() : [await stream.value()]) {
        yield { value: objectIn(value, stream), place };
      }
    }
  } finally {
    await stream.close();
  }
}

function parseLine(line: string, syntax: JsonSyntax): JsonObject[] {
  const parser = new JsonParser(line, syntax);
  const values: Json[] = [];
  while (parser.peek() !== "") {
    values.push(parser.value());
    // Spark reads a line's first value alone, so files with a comma after each record are common.
    if (parser.peek() === ",") parser.at++;
  }
  const records = values.flat();
  if (records.every((record) => record instanceof Map)) return records;
  throw new JsonFault(NOT_AN_OBJECT, 0);
}

export async function* lineRecords(
  source: TextFile,
  syntax: JsonSyntax,
  tolerant: boolean,
): AsyncGenerator<JsonRecord> {
  let [number, anyRead] = [0, false];
  const place = (): string => `line ${number}`;
  for await (const lines of linesOf(source, source.file.context.options.text("lineSep") || undefined)) {
    for (const raw of lines) {
      number++;
      let values: (JsonObject | undefined)[] = [undefined];
      try {
        values = parseLine(raw, syntax);
      } catch (error) {
        if (!(error instanceof JsonFault)) throw error;
        const hint = error.early && !anyRead ? " If a record spans several lines, set the option multiLine." : "";
        if (!tolerant)
          throw unreadable(source.file.path, error.message + hint, `${place()}, column ${error.offset + 1}`);
      }
      anyRead ||= values.length > 0;
      for (const value of values) yield { value, raw, place };
    }
  }
}
