import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { binned, inScratchFolders, runJob, write } from "./support.js";

const warnings = inScratchFolders();

/** What each text becomes as the value field, or undefined where its line is refused. */
async function parsed(texts, attributes) {
  const changes = Object.fromEntries(Object.entries(attributes).map(([name, value]) => [`parsing.v.${name}`, value]));
  const lines = texts.map((text, i) => `${i % 4}\t${i >> 2}\t${text}`).join("\n");
  const bins = await binned(lines, { ...changes, "parsing.separator": "\t", "value.field": "v", tileType: "sparse" });
  return texts.map((_, i) => bins[`${i % 4},${i >> 2}`]);
}

const utc = (text) => Date.parse(`${text}Z`);
const MAP = { fieldType: "propertyMap", property: "Size", propertySeparator: ";", propertyValueSeparator: "=" };

test.each([
  [
    {},
    {
      " 1.5 ": 1.5,
      "-2e3": -2000,
      "+.5": 0.5,
      "−4": -4,
      "7\u00a0": 7,
      "1,5": undefined,
      NaN: undefined,
      Infinity: undefined,
      "": undefined,
    },
  ],
  [{ fieldType: "float" }, { 0.1: Math.fround(0.1), "1e60": undefined }],
  [{ fieldType: "int" }, { " -7": -7, "007": 7, 1.5: undefined, 2147483648: undefined }],
  [{ fieldType: "long" }, { 2147483648: 2 ** 31, "1e3": undefined }],
  [{ fieldType: "short" }, { 32767: 32767, 32768: undefined }],
  [{ fieldType: "byte" }, { "-5": -5, 200: -56 }],
  [{ fieldType: "boolean" }, { true: 1, " Yes": 1, 1: 1, no: 0, FALSE: 0, maybe: undefined }],
  [{ fieldType: "constant", index: 99 }, { anything: 0 }],
  [
    { fieldType: "ipv4" },
    { "1.2.3.4": 0x01020304, "255.255.255.255": 2 ** 32 - 1, "1.2.3.256": undefined, "1.2.3": undefined },
  ],
  [{ fieldType: "date" }, { 1501021015: utc("2015-01-02T10:15"), 1513021015: undefined }],
  [
    { fieldType: "date", dateFormat: "yyyy-MM-dd HH:mm:ss" },
    { " 2015-01-02 8:15:30": utc("2015-01-02T08:15:30"), "2015-02-30 00:00:00": undefined },
  ],
  [
    { fieldType: "date", dateFormat: "EEE MMM dd HH:mm:ss Z yyyy" },
    {
      "Fri Jan 02 10:15:30 -0500 2015": utc("2015-01-02T15:15:30"),
      "Fri Jan 02 10:15:30 GMT 2015": utc("2015-01-02T10:15:30"),
    },
  ],
  [
    { fieldType: "date", dateFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSXXX" },
    {
      "2015-01-02T10:15:30.250Z": utc("2015-01-02T10:15:30.250"),
      "2015-01-02T10:15:30.000+01:00": utc("2015-01-02T09:15:30"),
    },
  ],
  [
    { fieldType: "date", dateFormat: "d MMMM yyyy h 'o''clock' a" },
    { "2 March 1960 3 o'clock PM": utc("1960-03-02T15:00") },
  ],
  [MAP, { "a=1; size = 2.5": 2.5, "size=1;SIZE=3": 3, "a=1": undefined, size: undefined }],
  [{ ...MAP, propertyType: "ipv4", propertySeparator: "\\s*&\\s*" }, { "a=1 & size=0.0.1.0": 256 }],
  [{ fieldScaling: "log" }, { 10: Math.log(10), 0: undefined, "-1": undefined }],
  [{ fieldScaling: "log", fieldBase: 10 }, { 1000: 3 }],
])("a field with %j", async (attributes, cases) => {
  expect(await parsed(Object.keys(cases), attributes)).toEqual(Object.values(cases));
});

test("log scaling moves a coordinate too", async () => {
  expect(await binned("1000,1", { "parsing.x.fieldScaling": "log", "parsing.x.fieldBase": 10 })).toEqual({ "3,1": 1 });
});

test.each([
  ["|", "1|2"],
  ["\\|", "1|2"],
  ["||", "1||2"],
  ["\\s+", "1 \t 2"],
  ["::", "1::2"],
  [".", "1.2"],
  ["'", "1'2"],
  [", ", "1,2"],
  [" ", "1 2"],
])("the separator %j", async (separator, line) => {
  expect(await binned(line, { "parsing.separator": separator })).toEqual({ "1,2": 1 });
});

describe("a file as people save it reads like a clean one", () => {
  const clean = "1,2,é\n3,0,é\n";
  const expected = { "1,2": [{ key: "é", value: 1 }], "3,0": [{ key: "é", value: 1 }] };
  test.each([
    ["with a byte-order mark", `\ufeff${clean}`],
    ["with CRLF", clean.replaceAll("\n", "\r\n")],
    ["with CR", clean.replaceAll("\n", "\r")],
    ["with mixed line ends", "1,2,é\r\n\n3,0,é\n\r\n"],
    ["with blank lines and no last line end", `\n \n${clean.replace("\n", "\n\t\n").trim()}`],
    ["with empty rows from a spreadsheet", `,,\n${clean},,\n`],
    ["in UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["in Windows-1252", Buffer.from(clean, "latin1")],
    ["gzipped", gzipSync(clean)],
    ["with every column quoted", '"1","2","é"\n"3","0","é"\n'],
    ["with more columns on some lines", "1,2,é,,,\n3,0,é\n"],
  ])("%s", async (_, data) => {
    expect(await binned(data, { "value.type": "string", "value.field": "v" })).toEqual(expected);
    expect(warnings.join()).not.toMatch(/unparsable/);
  });
});

test("a quoted column may hold the separator, and a stray quote is a character", async () => {
  const columns = {
    "parsing.v.index": 0,
    "parsing.x.index": 1,
    "parsing.y.index": 2,
    "value.type": "string",
    "value.field": "v",
  };
  const bins = await binned('"1,2,""3""",0,0\n5" nail,1,1\n"open,2,2\n,3,3', columns);
  expect(Object.entries(bins).map(([at, [{ key }]]) => [at, key])).toEqual([
    ["0,0", '1,2,"3"'],
    ["1,1", '5" nail'],
    ["2,2", '"open'],
    ["3,3", ""],
  ]);
  expect(await binned('"a,1,2,b"', { ...columns, "parsing.quotechar": "" })).toEqual({
    "1,2": [{ key: '"a', value: 1 }],
  });
});

test("reads folders, lists and odd names, and leaves Hadoop's markers alone", async () => {
  write("in/part-0", "0,0");
  write("in/more/part-1", "1,1");
  write("in/_SUCCESS", "x");
  write("in/.part-0.crc", "x");
  write("in/empty", "");
  write("it's [a].csv", "2,2");
  write("it's a.csv", "3,3");
  const sources = {
    "source.location": undefined,
    "source.location.0": "file://in",
    "source.location.1": "it's [a].csv",
  };
  expect(await binned(undefined, sources)).toEqual({ "0,0": 1, "1,1": 1, "2,2": 1 });
  expect(warnings).toEqual([]);
});

test("counts the lines that it cannot bin, and shows where they are", async () => {
  const far = Array.from({ length: 7 }, () => "9,1,1");
  const report = await runJob(["x,y,v", "1,1,5", "", "2,2", ...far, "4,4,1"].join("\n"), { "value.field": "v" });
  expect(report).toMatchObject({ lines: 11, binned: 2, outOfBounds: { count: 7 } });
  expect(report.unparsable).toEqual({
    count: 2,
    examples: ['data.csv, line 1: x is not a number in "x,y,v"', 'data.csv, line 4: v is not a number in "2,2"'],
  });
  expect(report.outOfBounds.examples).toEqual([5, 6, 7, 8, 9].map((line) => `data.csv, line ${line}: "9,1,1"`));
  expect(warnings.map((text) => text.split("\n")[0])).toEqual([
    "2 lines were unparsable:",
    "7 lines were out of bounds, such as:",
  ]);
  expect(String(report)).toBe("out.x.y.v: 2 of 11 lines in 1 tile, at level 0.");
});

test("a quote far into a file changes how it is parsed, and nothing else", async () => {
  const lines = ["x,y,v,note", "", ...Array(5000).fill("1,1,2,a"), "2,2", "2,2,,b", "9,9,1,c,d"];
  const plain = await runJob([...lines, "3,3,4"].join("\n"), { valueField: "v" });
  const withQuote = await runJob([...lines, '3,"3",4'].join("\n"), { valueField: "v" });
  expect(plain.outOfBounds.examples).toEqual(['data.csv, line 5005: "9,9,1,c,d"']);
  expect([plain.binned, plain.unparsable.count, withQuote.binned]).toEqual([5001, 3, 5001]);
  expect(withQuote.warnings).toEqual(plain.warnings);
});

test("a line with a NUL is not cut short, and one past the limit is refused", async () => {
  const report = await runJob(`${"1,1\n".repeat(2000)}1,2\0junk\n`);
  expect(report).toMatchObject({ binned: 2000, unparsable: { count: 1 } });
  await expect(runJob(`1,1\n2,${"a".repeat(3e6)}\n3,3\n`)).rejects.toThrow("longer than 2 MiB");
});
