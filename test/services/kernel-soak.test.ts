import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { KernelClient } from "../support/jupyter-client.js";

// Every thread collects first. Otherwise the compiler's garbage, which comes and goes, would hide a leak.
const MEASURE = `// @ts-nocheck
const inspector = new (require("node:inspector/promises").Session)();
const threads = [];
const answered = () => new Promise((done) => inspector.once("NodeWorker.receivedMessageFromWorker", done));
inspector.connect();
inspector.on("NodeWorker.attachedToWorker", ({ params }) => threads.push(params.sessionId));
await inspector.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
let otherHeaps = 0;
for (const sessionId of threads) {
  for (const method of ["HeapProfiler.collectGarbage", "Runtime.getHeapUsage"]) {
    const answer = answered();
    await inspector.post("NodeWorker.sendMessageToWorker", { sessionId, message: JSON.stringify({ id: 1, method }) });
    otherHeaps += JSON.parse((await answer).params.message).result.usedSize ?? 0;
  }
}
for (let round = 0; round < 3; round++) {
  await inspector.post("HeapProfiler.collectGarbage");
  await new Promise((done) => setTimeout(done, 100));
}
inspector.disconnect();
const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
const files = process.platform === "linux" ? require("node:fs").readdirSync("/proc/self/fd").length : 0;
console.log(JSON.stringify({
  heap: (heapUsed + arrayBuffers) / 1e6,
  otherHeaps: otherHeaps / 1e6,
  rss: rss / 1e6,
  handles: files + process.getActiveResourcesInfo().length,
}));`;

/** Twenty cells, as someone who keeps running a notebook again would send them. */
const round = (n: number) => [
  `const points = sedona.sql("SELECT id, ST_Point(id % 90, id % 47) AS place FROM range(${2000 + n})")`,
  "points.createOrReplaceTempView('points')",
  "await points.count()",
  "points",
  "%%sql near\nSELECT a.id, count(*) AS n FROM points a JOIN points b ON ST_DWithin(a.place, b.place, 1) GROUP BY a.id",
  "const rows = await near.collect(); rows.length",
  "SedonaKepler.create_map(points.selectExpr('*', 'repeat(string(id), 200) AS text'))",
  "const held = points.cache(); await held.count()",
  "held.unpersist(); 0",
  `sedona.udf.register("plus", (id: bigint) => Number(id) + ${n}, "int")`,
  "await points.selectExpr('sum(plus(id))').show()",
  "await points.write.mode('overwrite').format('geoparquet').save('points')",
  "await sedona.read.format('geoparquet').load('points').count()",
  "const map = plot(points); map",
  "const big = new Float64Array(1e6).fill(1)",
  `class Kind { n = ${n} } let kind = new Kind()`,
  "kind = new Kind(); for (let i = 0; i < 100; i++) console.log(i)",
  "const slider = widgets.slider(); slider.close()",
];
const ENDLESS = [
  "while (true) {}",
  "await new Promise(() => {})",
  "await sedona.range(1e13).selectExpr('sum(sin(id))').collect()",
];

test("1,000 mixed cells leave memory, handles and temporary files flat", { timeout: 1_500_000 }, async () => {
  const temporary = mkdtempSync(join(tmpdir(), "redrock-soak-"));
  const kernel = await KernelClient.start({ env: { TMPDIR: temporary, TEMP: temporary } });
  onTestFinished(() => rmSync(temporary, { recursive: true }));
  onTestFinished(() => kernel.stop());
  const measure = async () => ({
    ...JSON.parse((await kernel.execute(MEASURE)).stdout),
    files: readdirSync(temporary, { recursive: true }).length,
  });

  let warm = { heap: 0, otherHeaps: 0, rss: 0, handles: 0, files: 0 };
  for (let n = 0; n < 50; n++) {
    if (n === 10) warm = await measure();
    for (const [i, code] of round(n).entries())
      expect((await kernel.execute(code, { cellId: `cell ${i}` })).error).toBeUndefined();
    expect((await kernel.execute(n % 2 ? "points.nope" : "await points.select('nope').count()")).reply.status).toBe(
      "error",
    );
    const [started, running] = [kernel.printed("started"), kernel.execute(`console.log("started"); ${ENDLESS[n % 3]}`)];
    await started;
    await kernel.request("interrupt_request");
    expect((await running).reply.ename).toBe("Interrupted");
  }
  const last = await measure();
  console.log({ warm, last });
  expect(last.heap - warm.heap).toBeLessThan(15);
  expect(warm.otherHeaps).toBeGreaterThan(20);
  expect(last.otherHeaps - warm.otherHeaps).toBeLessThan(25);
  expect(last.rss / warm.rss).toBeLessThan(1.15);
  expect(last.handles).toBeLessThanOrEqual(warm.handles + 2);
  expect(last.files).toBeLessThanOrEqual(warm.files);

  kernel.send("control", "shutdown_request");
  await kernel.exited;
  expect(readdirSync(temporary)).toEqual([]);
});
