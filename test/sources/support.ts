import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { type DataFrame, isGeometry, toWKT } from "redrock";
import { afterAll, afterEach, beforeEach, vi } from "vitest";
import { stateOf } from "#core/frame/state";

export { sedona } from "../support/sedona.js";

const root = mkdtempSync(join(tmpdir(), "redrock-sources-"));
let count = 0;
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** What the running test has been told on the console. */
export const notices: string[] = [];
beforeEach(() => {
  notices.length = 0;
  vi.spyOn(console, "warn").mockImplementation((message) => notices.push(message));
});
afterEach(() => vi.restoreAllMocks());

/** A path that nothing is at, in a folder of its own. */
export function fresh(name = "out") {
  const folder = join(root, String(count++));
  mkdirSync(folder);
  return join(folder, name);
}

export function put(path: string, content: string | Uint8Array) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export const file = (name: string, content: string | Uint8Array) => put(fresh(name), content);

export const partsIn = (folder: string) =>
  (readdirSync(folder, { recursive: true }) as string[])
    .filter((name) => /(^|[\\/])part-[^\\/]*$/.test(name))
    .sort()
    .map((name) => join(folder, name));

function plain(value: unknown): unknown {
  if (isGeometry(value)) return `${value.getSRID() ? `SRID=${value.getSRID()};` : ""}${toWKT(value)}`;
  if (value instanceof Date) return value.toISOString().replace("T00:00:00.000Z", "");
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, plain(item)]));
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== "object" || value === null) return value;
  return "unscaled" in value ? String(value) : Object.fromEntries(Object.entries(value).map(([k, v]) => [k, plain(v)]));
}

/** Rows as arrays, with geometries as EWKT, dates as ISO text, and decimals and bytes as text. */
export const rows = async (frame: DataFrame) => (await frame.collect()).map((row) => Object.values(row).map(plain));

export const types = async (frame: DataFrame) => (await frame.dtypes()).map((pair) => pair.join(" ")).join(", ");

export const contents = async (frame: DataFrame) => ({ types: await types(frame), rows: await rows(frame) });

/** One value of every type, by its column's name. */
export const EVERY_TYPE = {
  flag: "true",
  tiny: "-7Y",
  small: "300S",
  whole: "-2147483648",
  large: "9007199254740993L",
  single: "CAST(1.5 AS float)",
  real: "0.1D + 0.2D",
  exact: "CAST('12345678901234567890.123' AS decimal(25,3))",
  price: "CAST(12.5 AS decimal(5,2))",
  text: String.raw`'Zoë "q", \\ 東京\n2'`,
  bytes: "X'00FF10'",
  day: "DATE '2024-02-29'",
  instant: "TIMESTAMP '2024-02-29 12:34:56.789'",
  clock: "TIMESTAMP_NTZ '2024-02-29 01:02:03'",
  span: "INTERVAL '-1 02:03:04.000005' DAY TO SECOND",
  list: "array(1, NULL)",
  pairs: "map('a', 1.5D)",
  record: "named_struct('n', 1, 'where', ST_Point(3, 4))",
  nothing: "NULL",
  geometry: "ST_GeomFromWKT('POINT Z(1 2 3)', 3857)",
};

/** A row of every type, and then a row of NULLs. */
export const everyTypeSql = () =>
  `SELECT ${Object.entries(EVERY_TYPE).map(([name, sql]) => `CASE WHEN id = 0 THEN ${sql} END AS \`${name}\``)} FROM range(2)`;

export async function planText(frame: DataFrame) {
  const { session, plan } = stateOf(frame);
  return session.engine.explain(await plan(), session.runOptions());
}
