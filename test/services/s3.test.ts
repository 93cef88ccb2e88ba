import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { inspect } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { planText, sedona as root, rows } from "../sources/support.js";
import { HOST, startS3 } from "./servers.js";

const sedona = root.newSession();
const SECRET = "test-secret-key";
let server: Awaited<ReturnType<typeof startS3>>;
let [refuse, bytesServed] = [(_method: string, _url: string) => false, 0];

// It stands before the S3 server, to count what is fetched and to refuse chosen requests.
const gateway = createServer((incoming, outgoing) => {
  const { method = "", url = "", headers } = incoming;
  if (refuse(method, url))
    return void outgoing
      .writeHead(403)
      .end(`<Error><Code>AccessDenied</Code><Sent>${headers.authorization}</Sent></Error>`);
  const forwarded = request(server.endpoint + url, { method, headers }, (response) => {
    response.on("data", (chunk) => {
      bytesServed += chunk.length;
    });
    response.pipe(outgoing.writeHead(response.statusCode!, response.headers));
  });
  incoming.pipe(forwarded);
});

const direct = (path: string, init?: RequestInit) => fetch(`${server.endpoint}/bucket${path}`, init);
const keysUnder = async (prefix: string) =>
  [...(await (await direct(`?list-type=2&prefix=${prefix}`)).text()).matchAll(/<Key>(.*?)<\/Key>/g)].map(
    ([, key]) => key,
  );
const points = (from: number, to: number) => sedona.range(from, to).selectExpr("id", "ST_Point(id, id) AS geometry");
const ids = async (path: string) => (await rows(sedona.open(path).select("id"))).map(Number).sort((a, b) => a - b);

beforeAll(async () => {
  server = await startS3();
  await once(gateway.listen(0, HOST), "listening");
  const settings = {
    endpoint: `http://${HOST}:${(gateway.address() as AddressInfo).port}`,
    "endpoint.region": "us-east-1",
    "access.key": "test-access-key",
    "secret.key": SECRET,
  };
  for (const [name, value] of Object.entries(settings)) sedona.conf.set(`spark.hadoop.fs.s3a.${name}`, value);
  await direct("", { method: "PUT" });
});

afterAll(async () => {
  gateway.close().closeAllConnections();
  await server?.stop();
});

test.each([
  ["csv", "csv"],
  ["geojson", "geojson"],
  ["geoparquet", "it's a+b (é)"],
  ["shapefile", "shapes"],
  ["geopackage", "one.gpkg"],
])("%s obeys each save mode", async (format, name) => {
  const path = `s3a://bucket/modes/${name}`;
  const save = (frame: ReturnType<typeof points>, mode: "error" | "append" | "overwrite") =>
    frame.write.format(format).save(path, { header: true, mode });
  await save(points(0, 2), "error");
  await expect(save(points(0, 2), "error")).rejects.toThrow(/already exists/);
  await save(points(2, 4), "append");
  expect(await ids(path)).toEqual([0, 1, 2, 3]);
  await save(sedona.open(path).where("id > 1").drop("fid"), "overwrite");
  expect(await ids(path.replace("s3a", "s3"))).toEqual([2, 3]);
});

test("partitioned folders and globs", async () => {
  await points(0, 4)
    .selectExpr("*", "concat('a/', id % 2) AS kind")
    .write.partitionBy("kind")
    .parquet("s3a://bucket/parts");
  expect(
    await rows(sedona.read.parquet("s3a://bucket/parts/").where("kind = 'a/1'").select("id").orderBy("id")),
  ).toEqual([[1n], [3n]]);
  expect(await ids("s3a://bucket/parts/*0/*.parquet")).toEqual([0, 2]);
  await expect(sedona.read.parquet("s3a://bucket/absent").count()).rejects.toThrow(
    "Path does not exist: s3a://bucket/absent",
  );
});

test("a large file goes up in parts, and a spatial filter fetches little of it", async () => {
  const path = "s3a://bucket/large";
  await sedona
    .range(400_000)
    .selectExpr("ST_Point(id / 4000, rand(1)) AS geometry", "md5(string(id)) AS noise")
    .write.format("geoparquet")
    .save(path);
  const [key] = await keysUnder("large/part");
  const size = Number(/<Size>(\d+)/.exec(await (await direct(`?list-type=2&prefix=${key}`)).text())![1]);
  expect(size).toBeGreaterThan(2 ** 24);
  bytesServed = 0;
  const corner = sedona.read
    .format("geoparquet")
    .load(path)
    .where("ST_Intersects(geometry, ST_PolygonFromEnvelope(0, 0, 1, 1))");
  expect(await corner.count()).toBe(4001);
  expect(bytesServed).toBeLessThan(size / 8);
  expect(await planText(corner)).not.toContain(SECRET);
});

test("a write that loses the server midway leaves the old data, and the next clears up", async () => {
  const path = "s3a://bucket/safe";
  const save = (from: number) =>
    points(from, from + 3).write.parquet(path, { mode: "overwrite", maxRecordsPerFile: 1 });
  await save(0);
  refuse = (method, url) => method === "DELETE" || (method === "PUT" && url.includes("part-00002"));
  const failure = await save(10).catch((error) => error);
  refuse = () => false;
  expect(failure.message).toMatch(/S3 refused s3:\/\/bucket\/safe\/part-00002.*403 AccessDenied/);
  expect(inspect(failure)).not.toMatch(/test-access-key|test-secret-key/);
  expect(await ids(path)).toEqual([0, 1, 2]);
  await save(20);
  expect(await ids(path)).toEqual([20, 21, 22]);
  expect(await keysUnder("safe/")).toHaveLength(5);
});

test("overwrite leaves a prefix that is not a dataset", async () => {
  await direct("/mine/notes.txt", { method: "PUT", body: "mine" });
  await expect(points(0, 1).write.mode("overwrite").parquet("s3a://bucket/mine")).rejects.toThrow(/holds notes\.txt/);
  expect(await keysUnder("mine/")).toEqual(["mine/notes.txt"]);
});

test("a STAC collection is followed from object to object", async () => {
  const send = (path: string, value: object) =>
    direct(path, { method: "PUT", headers: { "content-type": "application/json" }, body: JSON.stringify(value) });
  await send("/stac/collection.json", { type: "Collection", links: [{ rel: "item", href: "./items/a b.json" }] });
  await send("/stac/items/a b.json", { type: "Feature", id: "a", geometry: null, properties: {}, links: [] });
  expect(await rows(sedona.read.format("stac").load("s3a://bucket/stac/collection.json").select("id"))).toEqual([
    ["a"],
  ]);
});
