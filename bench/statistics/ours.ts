// Our side of the statistics benchmark, in a process of its own so that its peak memory is its own.
const [work, path] = process.argv.slice(2);
const built = new URL("../../dist/index.js", import.meta.url).href;
const { SedonaContext, dbscan, localOutlierFactor }: typeof import("../../index.js") = await import(built);

const sedona = SedonaContext.create();
await sedona.sql("SELECT ST_Point(0, 0)").collect();
const [start, startCpu] = [performance.now(), process.cpuUsage()];
const points = sedona.read.format("parquet").load(path!).selectExpr("ST_Point(x, y) AS geometry");
const summed =
  work === "dbscan"
    ? dbscan(points, 0.1, 10).selectExpr("sum(cluster) AS answer")
    : localOutlierFactor(points, 20).selectExpr("sum(lof) AS answer");
const [row] = await summed.collect();
const { user, system } = process.cpuUsage(startCpu);
const seconds = (performance.now() - start) / 1000;
console.log(
  JSON.stringify({
    answer: Number(row!.answer),
    seconds,
    cpuSeconds: (user + system) / 1e6,
    peakBytes: process.resourceUsage().maxRSS * 1024,
  }),
);
await sedona.stop();
