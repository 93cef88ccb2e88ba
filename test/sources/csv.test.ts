import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { contents, file, fresh, notices, partsIn, put, rows, sedona, types } from "./support.js";

const csv = (text: string | Uint8Array, options = {}) => sedona.read.csv(file("in.csv", text), options);
const CLEAN = 'name,n\nZoë,1\n"Café, Süd",2\n';

describe("reading", () => {
  test.each([
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["mixed line ends", CLEAN.replace("\n", "\r\n")],
    ["no last line end", CLEAN.trimEnd()],
    ["blank lines", `\n${CLEAN.replaceAll("\n", "\n  \n")}`],
    ["UTF-16", iconv.encode(CLEAN, "utf16le", { addBOM: true })],
    ["big-endian UTF-16 without a mark", iconv.encode(CLEAN, "utf16be")],
    ["Windows-1252", iconv.encode(CLEAN, "cp1252")],
    ["gzip", gzipSync(CLEAN)],
  ])("%s gives the clean file's frame", async (_, content) => {
    expect(await contents(csv(content, { header: true, inferSchema: true }))).toEqual({
      types: "name string, n int",
      rows: [
        ["Zoë", 1],
        ["Café, Süd", 2],
      ],
    });
  });

  test("a guessed encoding is reported, and the option settles it", async () => {
    const bytes = iconv.encode("Łódź,1\n", "cp1250");
    await csv(bytes).collect();
    expect(notices.join()).toMatch(/read as windows-1252.*option encoding/);
    expect(await rows(csv(bytes, { encoding: "windows-1250" }))).toEqual([["Łódź", "1"]]);
  });

  test("inference follows Spark's order, and sees the last row of a long file", async () => {
    const line = "01,3000000000,99999999999999999999, 1,2024-01-31,2024-01-31T10:00+02:00,TRUE,,7\n";
    const frame = csv(line.repeat(5000) + line.replace(/7$/m, "7.5"), { inferSchema: true });
    expect((await frame.dtypes()).map(([, type]) => type).join(" ")).toBe(
      "int bigint decimal(20,0) double date timestamp boolean string double",
    );
    expect((await rows(frame.limit(1)))[0]).toEqual([
      1,
      3000000000n,
      "99999999999999999999",
      1,
      "2024-01-31",
      "2024-01-31T08:00:00.000Z",
      true,
      null,
      7,
    ]);
  });

  test.each([
    ['"a\\"b","c\\\\d"\n', {}, ['a"b', "c\\d"]],
    ['"a""b",C:\\dir\n', {}, ['a"b', "C:\\dir"]],
    ['"x\ny",""\n', {}, ["x\ny", null]],
    ['a, "b"\n', {}, ["a", ' "b"']],
    ["'a;b';c\n", { sep: ";", quote: "'" }, ["a;b", "c"]],
    ["a||b\n", { sep: "||" }, ["a", "b"]],
    ["a\tb\n", { delimiter: "\\t" }, ["a", "b"]],
    ['#note\nNA,""\n', { comment: "#", nullValue: "NA" }, [null, ""]],
    [" a , b \n", { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true }, ["a", "b"]],
    [
      "31/01/2024,1.2.2024 9:05\n",
      { schema: "d date, t timestamp", dateFormat: "dd/MM/yyyy", timestampFormat: "d.M.yyyy H:mm" },
      ["2024-01-31", "2024-02-01T09:05:00.000Z"],
    ],
    ['POINT (1 2),"1,234.5"\n', { schema: "g geometry, d decimal(6,2)" }, ["POINT (1 2)", "1234.50"]],
  ])("%j with %j", async (text, options, row) => {
    expect(await rows(csv(text, options))).toEqual([row]);
  });

  test("blank and repeated names are made distinct as Spark makes them", async () => {
    expect(await csv("a,,A\n1,2,3\n", { header: true }).columns()).toEqual(["a0", "_c1", "A2"]);
  });

  test("each mode treats malformed records as Spark does", async () => {
    const [text, schema] = ["1,a\nx,b\n3\n4,d,e\n", "n int, s string"];
    expect(await rows(csv(text, { schema }))).toEqual([
      [1, "a"],
      [null, "b"],
      [3, null],
      [4, "d"],
    ]);
    expect(await rows(csv(text, { schema, mode: "dropMalformed" }))).toEqual([[1, "a"]]);
    expect((await rows(csv(text, { schema: `${schema}, _corrupt_record string` }))).map((row) => row[2])).toEqual([
      null,
      "x,b",
      "3",
      "4,d,e",
    ]);
    await expect(csv(text, { schema, mode: "FAILFAST" }).count()).rejects.toThrow(/in\.csv, line 3: it has 1 fields/);
    await expect(csv("1,a\nx,b\n", { schema, mode: "FAILFAST" }).count()).rejects.toThrow(
      /column n: "x" is not of type int/,
    );
  });

  test("a separator that is not the comma is pointed out", async () => {
    expect(await rows(csv("a;b\n"))).toEqual([["a;b"]]);
    expect(notices.join()).toMatch(/Set the option sep/);
  });

  test("fields that are dropped for want of a column are reported", async () => {
    await csv("a,b\nc,d,e\n").count();
    expect(notices.join()).toMatch(/line 2 has 3 fields/);
  });

  test("a line of several megabytes is read whole", async () => {
    expect(await rows(csv(`1,"${"x".repeat(3e6)}"\n`).selectExpr("length(_c1)"))).toEqual([[3e6]]);
  });

  test.each([
    ["an open quote", 'a,b\n1,"unfinished', /in\.csv, line 2: a quote opens and never closes/],
    ["truncated gzip", gzipSync(CLEAN.repeat(50)).subarray(0, -12), /in\.csv: its gzip data is truncated/],
    ["a cut character", Buffer.from("é,é\né,é").subarray(0, -1), /in\.csv, byte 9: this is not UTF-8/],
    ["a zip archive", Buffer.from("PK\x03\x04rest"), /not a text file\. It is a zip archive/],
    ["an empty file", "", /in\.csv: it is empty/],
  ])("%s is an error", async (_, content, message) => {
    await expect(csv(content).count()).rejects.toThrow(message);
  });
});

describe("paths", () => {
  test("folders, globs and lists name the same files, and hidden ones are passed over", async () => {
    const folder = fresh();
    const [a, b] = [put(join(folder, "a.csv"), "1,x\n"), put(join(folder, "b.csv"), "2,y\r\n3,z\n")];
    for (const name of ["_SUCCESS", ".a.crc", "deeper/c.csv"]) put(join(folder, name), "9,no\n");
    for (const paths of [folder, join(folder, "*.csv"), join(folder, "{a,b}.csv"), [a, b]]) {
      expect((await rows(sedona.read.csv(paths))).sort()).toEqual([
        ["1", "x"],
        ["2", "y"],
        ["3", "z"],
      ]);
    }
    expect(await sedona.read.csv(folder, { recursiveFileLookup: true, pathGlobFilter: "[ac]*" }).count()).toBe(2);
    expect(await sedona.read.csv(join(folder, "**", "*.csv")).count()).toBe(4);
  });

  test("a name with quotes or glob characters means that one file", async () => {
    const path = file("it's [1].csv", "1,a\n");
    put(path.replace("[1]", "1"), "2,b\n");
    expect(await rows(sedona.read.csv(path))).toEqual([["1", "a"]]);
  });

  test("partition folders become typed columns", async () => {
    const folder = fresh();
    put(join(folder, "year=2023", "city=A%2FB", "x.csv"), "1,a\n");
    put(join(folder, "year=2024", "city=__HIVE_DEFAULT_PARTITION__", "x.csv"), "2,b\n");
    const frame = sedona.read.csv(folder);
    expect(await contents(frame.orderBy("year"))).toEqual({
      types: "_c0 string, _c1 string, year int, city string",
      rows: [
        ["1", "a", 2023, "A/B"],
        ["2", "b", 2024, null],
      ],
    });
    expect(await rows(frame.where("year > 2023").select("_c0"))).toEqual([["2"]]);
    expect(await frame.where("2023 >= year AND city IN ('A/B', 'C')").count()).toBe(1);
    expect(await frame.where("year = 1").count()).toBe(0);
    expect(await types(sedona.read.schema("n int, year string").csv(folder))).toBe("n int, year string, city string");
    expect(await sedona.read.csv(join(folder, "year=2024"), { basePath: folder }).columns()).toContain("year");
  });

  test("a relative path is fixed when load is called", async () => {
    const [path, home] = [file("here.csv", "1,2\n"), process.cwd()];
    process.chdir(join(path, ".."));
    const frame = sedona.read.csv("here.csv");
    process.chdir(home);
    expect(await frame.count()).toBe(1);
  });

  test.each([
    ["csv", "no-such.csv", /Path does not exist: .*no-such\.csv/],
    ["csv", "no-such-*.csv", /No file matches/],
    ["csv", "hdfs://name-node/data", /hdfs:\/\/ needs a cluster \(see docs\/cluster\.md\)/],
    ["hive", "x", /no hive format.*docs\/cluster\.md/],
    ["geojsn", "x", /Did you mean "geojson"/],
  ])("%s at %s is refused", async (format, path, message) => {
    await expect(sedona.read.format(format).load(path).count()).rejects.toThrow(message);
  });

  test("text gives a row for each line", async () => {
    const path = file("a.txt", "a\r\n\nb||c");
    expect(await rows(sedona.read.text(path))).toEqual([["a"], [""], ["b||c"]]);
    expect(await rows(sedona.read.text(path, { lineSep: "||" }))).toEqual([["a\r\n\nb"], ["c"]]);
    expect(await sedona.read.text(path, { wholetext: true }).count()).toBe(1);
  });
});

describe("writing", () => {
  const written = async (values: unknown[][], names: string[], options = {}) => {
    const path = fresh();
    await sedona.createDataFrame(values, names).write.csv(path, options);
    return readFileSync(partsIn(path)[0], "utf8");
  };

  test("values are spelt as Spark spells them", async () => {
    const row = ['a"b', "", null, 1e-7, new Date("2024-01-31T10:00:00Z")];
    expect(await written([row], [..."abcde"], { header: true })).toBe(
      'a,b,c,d,e\n"a\\"b","",,1.0E-7,2024-01-31T10:00:00.000Z\n',
    );
  });

  test("escapeFormulas keeps a spreadsheet from running text, and leaves numbers alone", async () => {
    const values = ["=1+1", "+1", "-x", "@SUM(A1)", "\t=2", 'x",=3', "a;=4", "plain"].map((text) => [text, -1]);
    expect((await written(values, ["=name", "n"], { header: true, escapeFormulas: true })).split("\n")).toEqual([
      "'=name,n",
      "'=1+1,-1",
      "'+1,-1",
      "'-x,-1",
      "'@SUM(A1),-1",
      `"'\t=2",-1`,
      '"x"",=3",-1',
      '"a;=4",-1',
      "plain,-1",
      "",
    ]);
  });

  test("a letter that the encoding lacks is refused", async () => {
    await expect(written([["東"]], ["a"], { encoding: "cp1252" })).rejects.toThrow(/has no "東"/);
  });

  test("a lone NULL keeps its row", async () => {
    const path = fresh();
    await sedona.createDataFrame([["a"], [null], [" "]], "s string").write.csv(path, { compression: "gzip" });
    expect(await rows(sedona.read.csv(path))).toEqual([["a"], [null], [" "]]);
  });
});
