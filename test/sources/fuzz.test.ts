import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sessionOf } from "#core/frame/context";
import { dialectOf } from "#core/sources/csv/dialect";
import { CsvTokenizer } from "#core/sources/csv/tokenizer";
import { JsonFault, JsonParser, plainJson } from "#core/sources/json/parser";
import { JsonStream } from "#core/sources/json/stream";
import { Options } from "#core/sources/options";
import { fuzzing } from "../support/fuzz.js";
import { osmFile } from "./osm-file.js";
import { file, fresh, rows, sedona } from "./support.js";

function cut(text: string, sizes: number[]) {
  const pieces = [];
  for (let at = 0, i = 0; at < text.length; i++) {
    pieces.push(text.slice(at, at + sizes[i % sizes.length]));
    at += pieces[i].length;
  }
  return pieces;
}

const sizes = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1 });
const textOf = (alphabet: string, maxLength = 24) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength });

describe("JSON", () => {
  test("agrees with JSON.parse, however the text is cut", () =>
    fc.assert(
      fc.asyncProperty(fc.json({ stringUnit: "binary" }), sizes, async (text, lengths) => {
        const pieces = (async function* () {
          yield* cut(text, lengths);
        })();
        expect(JSON.stringify(plainJson(await new JsonStream(pieces, "in").value()))).toBe(
          JSON.stringify(JSON.parse(text)),
        );
      }),
      fuzzing(500),
    ));

  test("accepts no more and no less than JSON.parse, and fails only with its own error", () =>
    fc.assert(
      fc.property(textOf('{}[]":,-.01e\\un ', 10), (text) => {
        const parser = new JsonParser(text);
        const ours = attempt(() => [plainJson(parser.value()), parser.peek() && parser.expect("")][0]);
        const theirs = attempt(() => JSON.parse(text));
        if (theirs instanceof Error) expect(ours).toBeInstanceOf(JsonFault);
        else expect(JSON.stringify(ours)).toBe(JSON.stringify(theirs));
      }),
      fuzzing(5000),
    ));
});

function attempt<T>(work: () => T): T | Error {
  try {
    return work();
  } catch (error) {
    return error as Error;
  }
}

describe("CSV", () => {
  const tokenize = (pieces: string[]) => {
    const tokenizer = new CsvTokenizer(dialectOf(new Options({})), "in");
    return attempt(() => [...pieces.flatMap((piece) => tokenizer.push(piece, false)), ...tokenizer.push("", true)]);
  };

  test("gives the same records however the text is cut", () =>
    fc.assert(
      fc.property(textOf('a,"\\\r\n '), sizes, (text, lengths) => {
        expect(tokenize(cut(text, lengths))).toEqual(tokenize([text]));
      }),
      fuzzing(3000),
    ));

  test("gives the same rows whether DuckDB or the tokenizer reads it", () => {
    const field = fc.oneof(
      textOf("a ", 3),
      textOf('a,"\\\n ', 5),
      textOf('a,"\\\n ', 5).map((text) => `"${text}"`),
    );
    const line = fc.array(field, { minLength: 2, maxLength: 2 }).map((fields) => fields.join(","));
    return fc.assert(
      fc.asyncProperty(
        fc.array(line, { minLength: 1, maxLength: 3 }),
        fc.constantFrom("\n", "\r\n"),
        async (lines, end) => {
          const text = lines.join(end) + end;
          const records = tokenize([text]);
          const frame = sedona.read.schema("a string, b string").csv(file("in.csv", text), { nullValue: "none" });
          if (records instanceof Error) await expect(frame.count()).rejects.toThrow(/quote opens/);
          else expect(await rows(frame)).toEqual(records.map(({ fields }) => [fields[0], fields[1] ?? null]));
        },
      ),
      fuzzing(150),
    );
  });
});

describe("a damaged file gives rows or an error that names it", () => {
  const damage = fc.record({
    edits: fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 2, 0x7f, 0x80, 0xff, 42)), { maxLength: 3 }),
    kept: fc.option(fc.nat(), { freq: 2 }),
  });

  function survives(original: Buffer, path: string, read: () => Promise<unknown>) {
    return fc.assert(
      fc.asyncProperty(damage, async ({ edits, kept }) => {
        const bytes = Buffer.from(original);
        for (const [at, value] of edits) bytes[at % bytes.length] = value;
        writeFileSync(path, bytes.subarray(0, kept === null ? undefined : kept % bytes.length));
        const outcome = await read().then(
          () => "rows",
          (error: Error) => `${error.name}: ${error.message}`,
        );
        expect(outcome).toMatch(/^rows$|^SourceError: Cannot read .*places\./);
      }),
      fuzzing(100),
    );
  }

  test.each([true, false])("OSM PBF, deflated: %s", (deflate) => {
    const path = fresh("places.pbf");
    return survives(osmFile({ deflate }), path, () => sedona.read.format("osmpbf").load(path).collect());
  });

  test("FlatGeobuf", async () => {
    const path = fresh("places.fgb");
    const shapes = [
      "MULTIPOLYGON (((0 0, 0 9, 9 9, 0 0), (1 3, 2 4, 1 4, 1 3)))",
      "GEOMETRYCOLLECTION (POINT (1 2), MULTILINESTRING ((0 0, 1 1), (2 2, 3 3)))",
    ];
    const select = `SELECT 'Zoë' AS name, 7 AS n, unnest(['${shapes.join("', '")}'])::GEOMETRY AS g`;
    await sessionOf(sedona).shared.embedded.run(
      `COPY (${select}) TO '${path}' (FORMAT gdal, DRIVER 'FlatGeobuf', SRS 'EPSG:3857')`,
    );
    expect((await rows(sedona.open(path))).sort()).toEqual(
      shapes.map((shape) => ["Zoë", 7, `SRID=3857;${shape}`]).sort(),
    );
    await survives(readFileSync(path), path, () => sedona.open(path, { format: "flatgeobuf" }).collect());
  });

  test.each(["shp", "shx", "dbf"])("a shapefile's .%s", (extension) => {
    const path = fresh(`places.${extension}`);
    cpSync(fileURLToPath(new URL("stored/shapefile", import.meta.url)), dirname(path), { recursive: true });
    return survives(readFileSync(path), path, () =>
      sedona.read
        .format("shapefile")
        .load(join(dirname(path), "places.shp"))
        .collect(),
    );
  });
});
