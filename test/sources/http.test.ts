import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { afterAll, expect, test } from "vitest";
import { shown } from "#core/sources/errors";
import { Options } from "#core/sources/options";
import { s3Settings } from "#core/sources/storage/s3-settings";
import { partsIn, planText, sedona } from "./support.js";

const stored = (path: string) => fileURLToPath(new URL(`stored${path}`, import.meta.url));
const server = createServer((request, response) => {
  const { pathname } = new URL(request.url!, base);
  if (pathname === "/cut.csv") {
    response.writeHead(200, { "content-length": 1000 });
    return void (request.method === "HEAD" ? response.end() : response.write("a,b\n1,2\n", () => response.destroy()));
  }
  if (pathname === "/private.csv") return void response.writeHead(403).end();
  const path = pathname === "/data" ? partsIn(stored("/geoparquet"))[0] : stored(pathname);
  if (existsSync(path)) response.end(readFileSync(path));
  else response.writeHead(404).end();
});
await once(server.listen(0, "127.0.0.1"), "listening");
const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
afterAll(() => server.close().closeAllConnections());

test.each(["/data?format=any", "/shapefile/places.shp", "/geopackage/places.gpkg"])(
  "%s is read from a web server",
  async (path) => {
    expect(
      await sedona
        .open(base + path)
        .where("name = 'Ålesund' AND ST_SRID(geometry) = 4326")
        .count(),
    ).toBe(1);
  },
);

test("a download that stops early is an error", async () => {
  await expect(sedona.read.csv(`${base}/cut.csv`).count()).rejects.toThrow(/cut\.csv, while downloading/);
});

test("a URL's secrets are in no error and no plan", async () => {
  const secret = (path: string) => `${base.replace("//", "//me:hidden@")}${path}?token=hidden`;
  const failures = await Promise.all(
    ["/private.csv", "/absent.csv"].map((path) =>
      sedona
        .open(secret(path))
        .count()
        .catch((error) => error),
    ),
  );
  expect(failures.map(({ message }) => message)).toEqual([
    `Cannot read ${base}/private.csv: the server answered 403 Forbidden.`,
    `Path does not exist: ${base}/absent.csv`,
  ]);
  expect(inspect(failures) + (await planText(sedona.open(secret("/data"))))).not.toContain("hidden");
});

test.each([
  ["https://me:hid/den@host/a.csv", "https://host/a.csv"],
  ["jdbc:postgresql://host:5432/db?password=hid@den", "jdbc:postgresql://host:5432/db"],
  ["s3a://key:hid/den@bucket/a?b", "s3a://bucket/a?b"],
  ["https://host/@scope/a.csv#hidden", "https://host/@scope/a.csv"],
])("%s is shown as %s", (url, expected) => {
  expect(shown(url)).toBe(expected);
});

test("S3's settings come from options before the session, and a bucket's own before the general", () => {
  const settings = new Map([
    ["spark.hadoop.fs.s3a.endpoint", "127.0.0.1:1"],
    ["spark.hadoop.fs.s3a.access.key", "general"],
    ["spark.hadoop.fs.s3a.bucket.b.access.key", "own"],
    ["fs.s3a.secret.key", "session"],
  ]);
  const found = s3Settings("b", {
    options: new Options({ "fs.s3a.secret.key": "option" }),
    run: { settings } as never,
  });
  expect([found.endpoint.href, found.pathStyle, found.keys?.accessKeyId, found.keys?.secretAccessKey]).toEqual([
    "https://127.0.0.1:1/",
    true,
    "own",
    "option",
  ]);
});
