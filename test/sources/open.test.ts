import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { strToU8, zipSync } from "fflate";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { contents, file, fresh, notices, put, rows, sedona, types } from "./support.js";

const open = (content: string | Uint8Array, options = {}, name = "in.csv") => sedona.open(file(name, content), options);
const zip = (files: Record<string, string>) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));

const CLEAN =
  "name,code,lon,lat,size,opened\nZürich,007,8.54,47.37,1200.5,2024-01-31\nGenève,012,6.14,46.2,80.25,2023-12-01\n";
const EXPECTED = {
  types: "name string, code string, lon double, lat double, size double, opened date, geometry geometry",
  rows: [
    ["Zürich", "007", 8.54, 47.37, 1200.5, "2024-01-31", "SRID=4326;POINT (8.54 47.37)"],
    ["Genève", "012", 6.14, 46.2, 80.25, "2023-12-01", "SRID=4326;POINT (6.14 46.2)"],
  ],
};
const EUROPEAN = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const dates = (first: string, second: string) => CLEAN.replace("2024-01-31", first).replace("2023-12-01", second);

describe("tables as people save them", () => {
  test.each([
    ["nothing odd", CLEAN],
    ["semicolons and decimal commas", EUROPEAN],
    ["grouped thousands", EUROPEAN.replace("1200,5", "1.200,5")],
    ["quoted thousands", CLEAN.replace("1200.5", '"1,200.5"')],
    ["tabs in UTF-16", iconv.encode(CLEAN.replaceAll(",", "\t").replaceAll("\n", "\r\n"), "utf16le", { addBOM: true })],
    ["Windows-1252", iconv.encode(EUROPEAN, "cp1252")],
    ["bars", CLEAN.replaceAll(",", "|")],
    ["Excel's sep line", `\ufeffsep=;\r\n${EUROPEAN}`],
    ["a title", `Stations, as of May\n\n${CLEAN}`],
    ["a padded title and empty rows", `Stations;;;;;\n;;;;;\n${EUROPEAN.replaceAll("\n", "\n;;;;;\n\n")}`],
    ["spaces around values", CLEAN.replaceAll(",", " , ")],
    ["quotes after spaces", CLEAN.replace(/[^,\n]+/g, '"$&"').replaceAll(",", ", ")],
    ["a separator at each line's end", CLEAN.replaceAll("\n", ",\n")],
    ["a line of units", CLEAN.replace("\n", "\n,,(deg),(deg),m²,\n")],
    ["a Markdown fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["gzip", gzipSync(CLEAN)],
    ["a zip archive", zip({ "data/in.csv": CLEAN, "README.txt": "notes", "__MACOSX/._in.csv": "x" })],
    ["dotted dates", dates("31.01.2024", "1.12.2023")],
    ["day-first dates", dates("31/01/2024", "01/12/2023")],
    ["month-first dates", dates("1/31/2024", "12/1/2023")],
    ["year-first dates", dates("2024/01/31", "2023/12/01")],
    ["named months", dates("31-Jan-2024", '"December 1, 2023"')],
  ])("%s", async (_, content) => {
    expect(await contents(open(content))).toEqual(EXPECTED);
  });

  test.each([
    ["Latitude", "Longitude"],
    ["LAT", "LON"],
    ["lat", "lng"],
    ["stop_lat", "stop_lon"],
    ["decimalLatitude", "decimalLongitude"],
    ["Latitude (deg)", "Longitude (deg)"],
  ])("the headers %s and %s", async (lat, lon) => {
    expect((await rows(open(`${lat},${lon}\n2.5,1.5\n,\n3,\n`))).map((row) => row[2])).toEqual([
      "SRID=4326;POINT (1.5 2.5)",
      null,
    ]);
  });

  test("a Cyrillic code page is found and reported", async () => {
    const text =
      "город;население\nМосква столица России;13\nСанкт-Петербург северная столица;5\nНовосибирск крупный город;2\n";
    expect((await rows(open(iconv.encode(text, "cp1251"))))[0]).toEqual(["Москва столица России", 13]);
    expect(notices.join()).toMatch(/windows-1251/);
  });

  test("words for a missing value are NULL among numbers and text among text", async () => {
    expect(await rows(open("iso,n,ok\nNA,N/A,TRUE\nDE,2,false\n"))).toEqual([
      ["NA", null, true],
      ["DE", 2, false],
    ]);
  });

  test("a total is kept and reported, and a spreadsheet's error is NULL", async () => {
    expect(await rows(open("name,n\na,1\nb,#DIV/0!\nTotal,1\n"))).toEqual([
      ["a", 1],
      ["b", null],
      ["Total", 1],
    ]);
    expect(notices.join()).toMatch(/line 4 looks like a total/);
  });

  test("long identifiers keep their digits, and times their zones", async () => {
    expect(
      await rows(open("a,b,c,d\n9007199254740993,123456789012345678901,2024-01-31T10:00:00+02:00,1/31/2024 3:05 PM\n")),
    ).toEqual([[9007199254740993n, "123456789012345678901", "2024-01-31T08:00:00.000Z", "2024-01-31T15:05:00.000Z"]]);
  });

  test("a table without a header keeps its first row", async () => {
    expect(await contents(open("a,1.5\nb,2\n"))).toEqual({
      types: "_c0 string, _c1 double",
      rows: [
        ["a", 1.5],
        ["b", 2],
      ],
    });
    expect(await open("country,2023,2024\nDE,1,2\n", { header: true }).columns()).toEqual(["country", "2023", "2024"]);
  });
});

describe("what could be read two ways", () => {
  test("dates stay text, with a message that names the option", async () => {
    const text = "id,day\n1,01/02/2024\n2,03/04/2024\n";
    expect(await types(open(text))).toBe("id int, day string");
    expect(notices.join()).toMatch(/column day .* option dateFormat/);
    expect((await rows(open(text, { dateFormat: "dd/MM/yyyy" })))[0]).toEqual([1, "2024-02-01"]);
  });

  test("1.234 among semicolons stays text until the file or the option settles it", async () => {
    expect(await rows(open("id;n\n1;1.234\n"))).toEqual([[1, "1.234"]]);
    expect(notices.join()).toMatch(/option decimal/);
    expect(await rows(open("id;n\n1;1.234\n", { decimal: "," }))).toEqual([[1, 1234]]);
    expect(await rows(open("x1;n\n0,5;1.234\n"))).toEqual([[0.5, 1234]]);
    expect(await rows(open("id,n\n1,1.234\n"))).toEqual([[1, 1.234]]);
  });

  test("two pairs of coordinates need the options", async () => {
    const text = "from_lon,from_lat,to_lon,to_lat\n1,2,3,4\n";
    expect(await open(text).columns()).not.toContain("geometry");
    expect(notices.join()).toMatch(/options longitude and latitude/);
    expect((await rows(open(text, { longitude: "to_lon", latitude: "to_lat" })))[0][4]).toBe("SRID=4326;POINT (3 4)");
  });

  test("coordinates that are not degrees get no SRID until crs gives one", async () => {
    expect((await rows(open("lon,lat\n530000,180000\n")))[0][2]).toBe("POINT (530000 180000)");
    expect(notices.join()).toMatch(/option crs/);
    expect((await rows(open("Easting,Northing\n530000,180000\n", { crs: "EPSG:27700" })))[0][2]).toBe(
      "SRID=27700;POINT (530000 180000)",
    );
  });
});

test.each([
  ['id,shape\n1,"LINESTRING (0 0, 1 1)"\n', "LINESTRING (0 0, 1 1)"],
  ["LINESTRING (0 0, 1 1)\nLINESTRING (2 2, 3 3)\n", "LINESTRING (0 0, 1 1)"],
  ["1\tPOLYGON ((0 0, 1 0, 1 1, 0 0))\n", "POLYGON ((0 0, 1 0, 1 1, 0 0))"],
  ["id,wkt\n1,SRID=3857;point z (1 2 3)\n2,SRID=4326;POINT (1 2)\n", "SRID=3857;POINT Z(1 2 3)"],
  ["id,geom\n1,0101000020E6100000000000000000F03F0000000000000040\n", "SRID=4326;POINT (1 2)"],
  ['id,g\n1,"{""type"":""Point"",""coordinates"":[1,2]}"\n', "SRID=4326;POINT (1 2)"],
  [`lat;lon\n52°30'N;13,5 W\n`, "SRID=4326;POINT (-13.5 52.5)"],
])("the geometry of %j", async (text, expected) => {
  expect((await rows(open(text)))[0].at(-1)).toBe(expected);
});

test.each([
  ["a row that is too long", "a,b\n1,2\n3,4\n5,6,7\n", "in.csv", /line 4: it has 3 fields, but the table has 2/],
  ["a last row cut short", "a,b,c\n1,2,3\n4,5,6\n7,8", "in.csv", /line 4: .*truncated/],
  ["an open quote", 'a,b\n1,2\n3,"x', "in.csv", /line 3: a quote opens/],
  ["broken WKT", "id,wkt\n1,POINT (1 2)\n2,POINT (1\n", "in.csv", /column wkt: "POINT \(1" is not valid WKT/],
  ["a word for a coordinate", "lon,lat\n1,2\n3,north\n", "in.csv", /column lat: "north" is not a coordinate/],
  ["a web page", "<!DOCTYPE html><html>404</html>", "in.geojson", /in\.geojson: it is a web page/],
  ["text named as Parquet", "a,b\n1,2\n", "in.parquet", /in\.parquet, byte 0: it is not a Parquet file/],
  ["a truncated archive", zip({ "a.csv": CLEAN }).subarray(0, -30), "in.zip", /in\.zip: it is truncated/],
  [
    "an archive of several tables",
    zip({ "a.csv": CLEAN, "b.csv": CLEAN }),
    "in.zip",
    /option layer to one of its files: a\.csv, b\.csv/,
  ],
  ["truncated KML", "<kml>\n<Placemark><name>a", "in.kml", /in\.kml, line \d: the XML is truncated/],
  [
    "two words in an unknown code page",
    iconv.encode("name,n\n毫缓妨看,1\n", "gbk"),
    "in.csv",
    /Set the option encoding/,
  ],
  ["nothing", "", "in.csv", /in\.csv: it is empty/],
])("%s is an error", async (_, content, name, message) => {
  await expect(open(content, {}, name).count()).rejects.toThrow(message);
});

test("an archive past the limit is refused before it is unpacked", async () => {
  const archive = zip({ "a.csv": CLEAN, "b.csv": "1,2\n" });
  await expect(open(archive, { maxArchiveBytes: 50 }, "in.zip").count()).rejects.toThrow(/past the limit of 50/);
  expect(await open(archive, { layer: "b" }, "in.zip").count()).toBe(1);
});

test.each([
  ["words for a missing value", ",NA,n/a"],
  ["dashes", ",-,-"],
  ["a detection limit", ",<0.5,<1"],
])("a first row of %s is data, not units", async (_, first) => {
  expect(await open(`site,lead,zinc\n${first}\nb,1,2\nc,3,4\n`).count()).toBe(3);
});

test("skipRows keeps a first row that looks like units", async () => {
  expect(await open("id,size\nA1,\n2,5\n3,6\n", { skipRows: 0 }).count()).toBe(3);
});

test.each([
  ['n,m\n"1,200,300","3,000,000,000"\n45,1\n'],
  ["n;m\n1.200.300;3.000.000.000\n45;1\n"],
  ["n;m\n1 200 300;3'000'000'000\n45;1\n"],
])("whole numbers with grouped thousands are whole: %j", async (text) => {
  expect(await contents(open(text))).toEqual({
    types: "n int, m bigint",
    rows: [
      [1_200_300, 3_000_000_000n],
      [45, 1n],
    ],
  });
});

test("rising years head columns", async () => {
  expect(await types(open("country,2020,2021\nPeru,5,7\n"))).toBe("country string, 2020 int, 2021 int");
  expect(notices).toEqual([expect.stringMatching(/years on line 1 .* option header/)]);
  expect(await open("country,2020,2021\nPeru,5,7\nFiji,1950,2010\nChad,8,9\n").count()).toBe(3);
});

test.each(["Bob,1920,2001", "Bob,1820,1901", "Bob,1950,"])("years above years are data: %s", async (second) => {
  expect(await open(`Ada,1915,1990\n${second}\n`).count()).toBe(2);
});

test.each([
  ["about 12", ["1", "2.5", "about 12"]],
  ["$5", ["$5", "$6.50"]],
  ["12%", ["12%", "7%"]],
  ["(3)", ["1", "(3)"]],
  ["2,5", ["1.5", "2,5"]],
  ["late", [...Array(5000).fill("1"), "late"]],
])("the value that keeps a column of numbers as text is named: %s", async (odd, values) => {
  expect(await types(open(`name\tn\n${values.map((value) => `a\t${value}\n`).join("")}`))).toBe(
    "name string, n string",
  );
  expect(notices).toEqual([expect.stringContaining(`column n stays text, because "${odd}" is no number`)]);
});

test("codes, versions and words are text without a message, and nullValue mends a column", async () => {
  const text = "code,version,word,n\n007,1.2.3,a,1\n120,1.10,b,2\n5,2,3,none\n";
  expect(await types(open(text, { nullValue: "none" }))).toBe("code string, version string, word string, n int");
  expect(notices).toEqual([]);
});

test("a word for no value among shapes is NULL, also in the first row", async () => {
  expect(await rows(open("n\tshape\n1\tNA\n2\tPOINT (1 2)\n3\t\\N\n").select("shape"))).toEqual([
    [null],
    ["POINT (1 2)"],
    [null],
  ]);
});

test("only a licence itself is passed over, and no file that is named", async () => {
  const folder = fresh();
  const paths = ["cars.txt", "license_plates.txt", "LICENSE.txt"].map((name) => put(join(folder, name), "n,m\n1,2\n"));
  expect([await sedona.open(folder).count(), await sedona.open(paths).count()]).toEqual([2, 3]);
});

test("text beside an archive's table is reported, and layer picks it", async () => {
  const archive = zip({ "a.csv": "n,m\n1,2\n", "b.txt": "n,m\n3,4\n" });
  expect(await rows(open(archive, { layer: "b" }, "in.zip"))).toEqual([[3, 4]]);
  expect(notices).toEqual([]);
  expect(await rows(open(archive, {}, "in.zip"))).toEqual([[1, 2]]);
  expect(notices).toEqual([expect.stringMatching(/passed over b\.txt\. .*option layer/)]);
});

test("IP addresses are not numbers with grouped thousands", async () => {
  expect(await rows(open("ip,n\n192.168.100.200,1\n10.100.200.123,2\n"))).toEqual([
    ["192.168.100.200", 1],
    ["10.100.200.123", 2],
  ]);
});

test("text that is padded with NULs is text", async () => {
  expect(await rows(open("name,n\nZug\0\0,1\n").select("n"))).toEqual([[1]]);
});

test("UTF-8 with one stray byte far into it is refused, not read in a code page", async () => {
  const text = `name,n\nZürich,1\n${"Bern,2\n".repeat(50_000)}`;
  const bytes = Buffer.concat([Buffer.from(text), Buffer.from("Gen\xe8ve,3\n", "latin1")]);
  await expect(open(bytes).count()).rejects.toThrow(/byte 350020: this is not UTF-8/);
});

test("every file that is named is read, and one that a folder's reading leaves out is reported", async () => {
  const folder = fresh();
  const paths = [put(join(folder, "a.csv"), "n,m\n1,2\n"), put(join(folder, "b.txt"), "n,m\n3,4\n")];
  put(join(folder, "README.txt"), "Notes");
  expect(await sedona.open(paths).count()).toBe(2);
  expect(notices).toEqual([]);
  expect(await sedona.open(folder).count()).toBe(1);
  expect(notices).toEqual([expect.stringMatching(/passed over b\.txt\. .*pathGlobFilter/)]);
});

test("a folder of different formats is refused", async () => {
  const folder = fresh();
  put(join(folder, "a.csv"), CLEAN);
  put(join(folder, "b.json"), '{"a":1}');
  await expect(sedona.open(folder).count()).rejects.toThrow(/different formats, such as a\.csv and b\.json/);
});

test("KML, KMZ and GPX", async () => {
  const kml = `<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><Placemark><name>Café</name>
    <description><![CDATA[<b>x</b>]]></description><ExtendedData><Data name="code"><value>007</value></Data></ExtendedData>
    <Point><coordinates>1,2,3</coordinates></Point></Placemark></Folder></Document></kml>`;
  const expected = [["Café", "<b>x</b>", "007", "SRID=4326;POINT Z(1 2 3)"]];
  expect(await rows(open(kml, {}, "in.kml"))).toEqual(expected);
  expect(await rows(open(zip({ "doc.kml": kml, "icon.png": "x" }), {}, "in.kmz"))).toEqual(expected);
  const gpx =
    '<gpx><wpt lat="2" lon="1"><name>a</name></wpt><trk><name>b</name><trkseg><trkpt lat="0" lon="0"/><trkpt lat="1" lon="1"/></trkseg></trk></gpx>';
  expect(await rows(open(gpx, {}, "in.gpx").select("name", "geometry").orderBy("name"))).toEqual([
    ["a", "SRID=4326;POINT (1 2)"],
    ["b", "SRID=4326;LINESTRING (0 0, 1 1)"],
  ]);
});

test("a workbook with a title, shared strings, dates and padded codes", async () => {
  const text = (value: string) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  const number = (value: number, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
  const shared = (index: number) => `<c t="s"><v>${index}</v></c>`;
  const sheet = [
    text("Stations"),
    ["name", "code", "lon", "lat", "size", "opened"].map(text).join(""),
    shared(0) + number(7, 2) + number(8.54) + number(47.37) + number(1200.5) + number(45322, 1),
    shared(1) + text("012") + number(6.14) + number(46.2) + number(80.25) + number(45261, 1),
  ];
  const workbook = zip({
    "xl/workbook.xml": '<workbook xmlns:r="r"><sheets><sheet name="Data" r:id="one"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="one" Target="worksheets/a.xml"/></Relationships>',
    "xl/sharedStrings.xml": "<sst><si><t>Zürich</t></si><si><r><t>Gen</t></r><r><t>ève</t></r></si></sst>",
    "xl/styles.xml":
      '<s><numFmt numFmtId="164" formatCode="000"/><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></s>',
    "xl/worksheets/a.xml": `<worksheet><sheetData>${sheet.map((cells) => `<row>${cells}</row>`).join("")}</sheetData></worksheet>`,
  });
  expect(await contents(open(workbook, {}, "in.xlsx"))).toEqual(EXPECTED);
  await expect(open(workbook, { layer: "Other" }, "in.xlsx").count()).rejects.toThrow(/one of its sheets: Data/);
});

/** A workbook of one sheet, from the XML of each row's cells. Style 1 is a date, and style 2 counts hours. */
const sheetOf = (...lines: string[]) =>
  zip({
    "xl/workbook.xml": '<workbook xmlns:r="r"><sheets><sheet name="Data" r:id="one"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="one" Target="worksheets/a.xml"/></Relationships>',
    "xl/styles.xml":
      '<s><numFmt numFmtId="164" formatCode="[h]:mm"/><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></s>',
    "xl/worksheets/a.xml": `<worksheet><sheetData>${lines.map((cells) => `<row>${cells}</row>`).join("")}</sheetData></worksheet>`,
  });
const words = (...texts: string[]) => texts.map((text) => `<c t="str"><v>${text}</v></c>`).join("");

test("a workbook's numbers, durations and early dates keep their values", async () => {
  const cells = `<c><v>1.234</v></c>${words("1,5")}<c s="2"><v>1.5</v></c><c s="1"><v>15</v></c>`;
  const workbook = sheetOf(words("size", "typed", "hours", "day"), cells);
  expect(await rows(open(workbook, {}, "in.xlsx"))).toEqual([[1.234, 1.5, "36:00:00", "1900-01-15"]]);
});

test("a formula that was never calculated is reported", async () => {
  const workbook = sheetOf(words("n", "twice"), '<c r="A2"><v>1</v></c><c r="B2"><f>A2*2</f><v/></c>');
  expect(await rows(open(workbook, {}, "in.xlsx"))).toEqual([[1, null]]);
  expect(notices).toEqual([expect.stringMatching(/formula in B2 has no stored result/)]);
});
