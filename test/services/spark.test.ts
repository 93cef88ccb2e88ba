// Real Spark with two executor processes, Sedona, a Hive metastore and HDFS.
import { SedonaContext } from "redrock";
import { afterAll, beforeAll, describe } from "vitest";
import { frameSuite } from "../frame/suite/index.js";
import { startHdfs } from "../support/spark/hdfs.js";
import { startSpark } from "../support/spark/server.js";
import { connectionTests } from "./spark/connection.js";
import { mapTests } from "./spark/maps.js";
import { notebookTests } from "./spark/notebook.js";
import { placementTests } from "./spark/placement.js";
import { storageTests } from "./spark/storage.js";

const cluster = {};

beforeAll(async () => {
  await Promise.all([
    startSpark().then((spark) => Object.assign(cluster, { spark })),
    startHdfs().then((hdfs) => Object.assign(cluster, { hdfs })),
  ]);
  cluster.local = SedonaContext.builder().master("local[*]").getOrCreate();
  const builder = SedonaContext.builder().master(cluster.spark.url);
  cluster.sedona = builder.config("spark.jars.packages", "only:read:at-start").getOrCreate();
});

afterAll(async () => {
  await cluster.sedona?.stop();
  await Promise.all([cluster.spark?.stop(), cluster.hdfs?.stop()]);
});

// The first query starts Hive and the executors, which on a busy machine takes minutes.
describe("on a cluster", { timeout: 400_000 }, () => {
  describe("frames", () => frameSuite(() => cluster.sedona));
  describe("storage", () => storageTests(cluster));
  describe("what runs where", () => placementTests(cluster));
  describe("large maps", () => mapTests(cluster));
  describe("notebooks", () => notebookTests(cluster));
  describe("the connection", () => connectionTests(cluster));
});
