import { cpSync, readdirSync, readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { zipSync } from "fflate";
import iconv from "iconv-lite";
import { toWKT } from "redrock";
import { describe, expect, test } from "vitest";
import { readWkb } from "#core/geometry/wkb";
import { shapeToWkb } from "#core/sources/shapefile/shapes";
import { contents, file, fresh, rows, sedona } from "./support.js";

const original = fresh("a.shp");
const ready = sedona
  .sql(
    `SELECT ST_SetSRID(ST_Point(id, 2), 4326) AS geometry, repeat('?', 24) AS name, 1234567.891 AS size FROM range(2)`,
  )
  .write.format("shapefile")
  .save(original);
const read = (path: string, options = {}) => sedona.read.format("shapefile").load(path, options);

/** A copy of the original, whose parts are named by extension. */
async function copy() {
  await ready;
  const folder = fresh();
  cpSync(dirname(original), folder, { recursive: true });
  return { folder, part: (extension: string) => join(folder, `a.${extension}`) };
}

function replaceIn(path: string, text: string, bytes: Uint8Array) {
  const padded = Buffer.concat([bytes, Buffer.alloc(text.length - bytes.length, " ")]).toString("latin1");
  writeFileSync(path, readFileSync(path, "latin1").replaceAll(text, padded), "latin1");
}

describe("letters", () => {
  test.each([
    ["1252", "cp1252", "Café €"],
    ["ANSI 1250", "cp1250", "Łódź"],
    ["\ufeffutf-8\r\n", "utf8", "東京"],
    ["88595", "iso88595", "Москва"],
    ["SJIS", "shiftjis", "東京"],
    ["OEM 866", "cp866", "Москва"],
    [undefined, "utf8", "Łódź 東京"],
    [undefined, "cp1252", "Café €"],
  ])("with the .cpg %j in %s", async (cpg, encoding, name) => {
    const { folder, part } = await copy();
    replaceIn(part("dbf"), "?".repeat(24), iconv.encode(name, encoding as never));
    if (cpg) writeFileSync(part("cpg"), cpg);
    else rmSync(part("cpg"));
    expect(await rows(read(folder).select("name").distinct())).toEqual([[name]]);
  });

  test("by the language driver, and by the option where the .cpg is unknown", async () => {
    const { folder, part } = await copy();
    replaceIn(part("dbf"), "?".repeat(24), iconv.encode("Łódź", "cp1250"));
    writeFileSync(part("cpg"), "Klingon");
    await expect(read(folder).count()).rejects.toThrow(/a\.cpg: "Klingon" .* option charset/);
    expect((await read(folder, { charset: "windows-1250" }).first())?.name).toBe("Łódź");
    rmSync(part("cpg"));
    writeFileSync(part("dbf"), readFileSync(part("dbf")).fill(200, 29, 30));
    expect((await read(folder).first())?.name).toBe("Łódź");
  });
});

test("upper-case extensions, an archive and a glob read as the plain file does", async () => {
  const { folder } = await copy();
  const expected = await contents(read(original));
  for (const name of readdirSync(folder))
    renameSync(
      join(folder, name),
      join(
        folder,
        name.replace(/\.\w+$/, (end) => end.toUpperCase()),
      ),
    );
  const archive = file(
    "a.zip",
    zipSync(Object.fromEntries(readdirSync(folder).map((name) => [`deep/${name}`, readFileSync(join(folder, name))]))),
  );
  for (const frame of [
    read(folder),
    read(join(folder, "a.*")),
    read(archive),
    sedona.open(archive),
    sedona.open(folder),
  ]) {
    expect(await contents(frame)).toEqual(expected);
  }
});

test("only the .shp is needed, and a deleted record is left out", async () => {
  const { part } = await copy();
  const dbf = readFileSync(part("dbf"));
  writeFileSync(part("dbf"), dbf.fill("*", dbf.readUInt16LE(8), dbf.readUInt16LE(8) + 1));
  expect(await rows(read(part("shp"), { "key.name": "key" }).select("key"))).toEqual([[2n]]);
  for (const extension of ["dbf", "shx", "prj"]) rmSync(part(extension));
  expect(await rows(read(part("shp")))).toEqual([["POINT (0 2)"], ["POINT (1 2)"]]);
});

test("a number that overruns its declared decimals makes the column a double", async () => {
  const { folder, part } = await copy();
  replaceIn(part("dbf"), "1234567.891", Buffer.from("1.2345e+015"));
  expect(await contents(read(folder).select("size").distinct())).toEqual({ types: "size double", rows: [[1.2345e15]] });
});

test.each(["shp", "shx", "dbf"])("a truncated .%s is an error that names it", async (extension) => {
  const { folder, part } = await copy();
  truncateSync(part(extension), readFileSync(part(extension)).length - 6);
  await expect(read(folder).count()).rejects.toThrow(new RegExp(`a\\.${extension}, byte \\d+: .*truncated`));
});

test("a hole joins the shell around it, wherever it stands among the rings", () => {
  const square = (from: number, to: number) => [from, from, from, to, to, to, to, from, from, from];
  const hole = [1, 1, 2, 1, 2, 2, 1, 2, 1, 1];
  const header = Int32Array.of(5, ...Array(8).fill(0), 3, 15, 0, 5, 10);
  const record = Buffer.concat(
    [header, Float64Array.from([...hole, ...square(0, 5), ...square(10, 12)])].map(({ buffer }) => Buffer.from(buffer)),
  );
  expect(toWKT(readWkb(shapeToWkb(record, false)!))).toBe(
    "MULTIPOLYGON (((0 0, 0 5, 5 5, 5 0, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1)), ((10 10, 10 12, 12 12, 12 10, 10 10)))",
  );
});
