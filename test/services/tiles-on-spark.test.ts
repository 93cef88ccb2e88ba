import { CSVBinner, SedonaContext } from "redrock";
import { afterAll, beforeAll, expect, test } from "vitest";
import { sedona } from "../support/sedona.js";
import { startHdfs } from "../support/spark/hdfs.js";
import { startSpark } from "../support/spark/server.js";
import { BASE, filesUnder, inScratchFolders, properties } from "../tiles/support.js";

inScratchFolders();
const ROWS = "SELECT id % 37 / 9 AS x, id % 11 / 2 AS y, id / 7 AS v, concat('w', id % 3) AS word FROM range(300)";
const SLOW = { timeout: 600_000 };

let servers: { stop(): Promise<void>; url: string }[] = [];
let cluster: typeof sedona;
beforeAll(async () => {
  servers = await Promise.all([startSpark({ master: "local[2]" }), startHdfs()]);
  cluster = SedonaContext.create(SedonaContext.builder().master(servers[0].url).getOrCreate());
  for (const session of [sedona, cluster]) session.sql(ROWS).createOrReplaceTempView("points");
}, 1_200_000);
afterAll(async () => {
  await cluster?.stop();
  await Promise.all(servers.map((server) => server.stop()));
});

async function tilesOf(session, changes) {
  const name = session === sedona ? "embedded" : "cluster";
  const view = { name, "source.view": "points", "levels.0": "0-2" };
  const { pyramid } = await new CSVBinner(session, properties(BASE), properties(view)).run(properties(changes));
  return filesUnder(`${pyramid.id}/tiles`);
}

test.each([
  { valueField: "v" },
  { "value.type": "string", valueField: "word" },
  { "index.type": "segment", xField2: "y", yField2: "x", "levels.0": "2" },
])("a job of %j gives the embedded engine's tiles", SLOW, async (changes) => {
  expect(await tilesOf(cluster, changes)).toEqual(await tilesOf(sedona, changes));
});

test("a job reads lines from HDFS", SLOW, async () => {
  const location = `${servers[1].url}/points`;
  await cluster.table("points").write.format("csv").save(location);
  expect(await tilesOf(cluster, { "source.location": location })).toEqual(await tilesOf(sedona, {}));
});
