// Times one query on the built package. Arguments: the tables as JSON, the SQL, the number of runs.
import type * as Redrock from "../../index.js";
import type { Timing } from "./suite.js";

const [tables, sql, runs] = process.argv.slice(2) as [string, string, string];
const { SedonaContext }: typeof Redrock = await import(new URL("../../dist/index.js", import.meta.url).href);
const sedona = SedonaContext.create();
for (const [name, path] of Object.entries<string>(JSON.parse(tables))) {
  const frame = sedona.read.format("parquet").load(path);
  frame.createOrReplaceTempView(name);
  await frame.columns();
}

async function time(): Promise<Pick<Timing, "answer" | "seconds" | "cpuSeconds">> {
  const [started, cpu] = [performance.now(), process.cpuUsage()];
  const [row] = await sedona.sql(sql).collect();
  const { user, system } = process.cpuUsage(cpu);
  return {
    answer: [Number(row!.n), Number(row!.v)],
    seconds: (performance.now() - started) / 1000,
    cpuSeconds: (user + system) / 1e6,
  };
}

const timings = [];
for (let run = 0; run < Number(runs); run++) timings.push(await time());
const plannings = [];
for (let run = 0; run < 21; run++) {
  const started = performance.now();
  await sedona.sql(`EXPLAIN ${sql}`).columns();
  plannings.push(performance.now() - started);
}
const timing: Timing = {
  ...timings.sort((a, b) => a.seconds - b.seconds)[0]!,
  peakBytes: process.resourceUsage().maxRSS * 1024,
  planningMs: plannings.sort((a, b) => a - b)[10]!,
};
console.log(JSON.stringify(timing));
await sedona.stop();
