// Aperture's Julia job on ten million points, against a bare DuckDB scan and GROUP BY at its deepest level.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, open, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { DuckDBInstance } from "@duckdb/node-api";
import { cacheFolder } from "../core/cache-folder.js";
import { quoteText } from "../core/engines/duckdb/quote.js";

const POINTS = 10_000_000;
const DEEPEST = 5;
const RUNS = 2;
const REDROCK = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
/** Loaded into the job's process, to tell what it used. */
const REPORT_MEMORY = `data:text/javascript,process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())))`;

/** Random points, each with the steps that z² + c takes to leave the set, in the six columns of Aperture's generator. */
async function writeJuliaPoints(path: string, count: number): Promise<void> {
  let seed = 1;
  const random = (): number => {
    seed = (seed * 48_271) % 2_147_483_647;
    return (seed / 2_147_483_647) * 4 - 2;
  };
  const line = (): string => {
    const [x, y] = [random(), random()];
    let [real, imaginary, steps] = [x, y, 0];
    for (; steps < 1000 && Math.abs(real) < 2; steps++) {
      const next = real * real - imaginary * imaginary - 0.8;
      imaginary = 2 * real * imaginary + 0.156;
      real = next;
    }
    return `${x.toFixed(6)}\t${y.toFixed(6)}\t${steps}\t1000\t${real.toFixed(6)}\t${(1 / real).toFixed(6)}\n`;
  };
  await mkdir(dirname(path), { recursive: true });
  const file = await open(`${path}.part`, "w");
  for (let done = 0; done < count; done += 50_000)
    await file.write(Array.from({ length: Math.min(50_000, count - done) }, line).join(""));
  await file.close();
  await rename(`${path}.part`, path);
}

interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
}

const cpuSecondsOf = (usage: NodeJS.ResourceUsage): number => (usage.userCPUTime + usage.systemCPUTime) / 1e6;

async function timeBareQuery(points: string): Promise<Cost> {
  const instance = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
  const connection = await instance.connect();
  const bin = (column: string): string => `CAST(floor((${column} + 2) * ${(256 * 2 ** DEEPEST) / 4}) AS INTEGER)`;
  const scan = `read_csv(${quoteText(points)}, delim = '\t', header = false)`;
  const [started, before] = [performance.now(), cpuSecondsOf(process.resourceUsage())];
  await connection.run(
    `SELECT count(*), sum(v) FROM (SELECT ${bin("column0")}, ${bin("column1")}, min(column2) AS v FROM ${scan} GROUP BY ALL)`,
  );
  const seconds = (performance.now() - started) / 1000;
  const cpuSeconds = cpuSecondsOf(process.resourceUsage()) - before;
  connection.closeSync();
  instance.closeSync();
  return { seconds, cpuSeconds };
}

/** The whole command, from the start of its process to its end. */
async function timeJob(points: string): Promise<Cost & { bytes: number }> {
  const folder = await mkdtemp(join(tmpdir(), "redrock-bench-"));
  const properties = {
    "source.location": points.replaceAll("\\", "/"),
    name: "julia",
    ...Object.fromEntries(["x", "y", "v"].map((field, column) => [`parsing.${field}.index`, column])),
    ...Object.fromEntries(["minx", "miny", "maxx", "maxy"].map((edge, i) => [`projection.${edge}`, i < 2 ? -2 : 2])),
    "index.field.0": "x",
    "index.field.1": "y",
    "value.field": "v",
    "value.aggregation": "min",
    "levels.0": `0-${DEEPEST}`,
  };
  try {
    await writeFile(
      join(folder, "julia.bd"),
      Object.entries(properties).map(([key, value]) => `oculus.binning.${key}=${value}\n`),
    );
    const started = performance.now();
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ["--import", REPORT_MEMORY, REDROCK, "tiles", "julia.bd"],
      { cwd: folder },
    );
    const seconds = (performance.now() - started) / 1000;
    const usage: NodeJS.ResourceUsage = JSON.parse(stdout.trim().split("\n").at(-1)!);
    return { seconds, cpuSeconds: cpuSecondsOf(usage), bytes: 1024 * usage.maxRSS };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export async function benchTiles(): Promise<void> {
  const points = cacheFolder("bench", `julia-${POINTS}.tsv`);
  if (!existsSync(points)) await writeJuliaPoints(points, POINTS);
  const runs = [];
  for (let run = 0; run < RUNS; run++) runs.push({ bare: await timeBareQuery(points), job: await timeJob(points) });
  const best = (costs: Cost[]): Cost => costs.toSorted((a, b) => a.seconds - b.seconds)[0]!;
  const [bare, job] = [best(runs.map((run) => run.bare)), best(runs.map((run) => run.job))];
  const peak = Math.max(...runs.map((run) => run.job.bytes));
  const shown = ({ seconds, cpuSeconds }: Cost): string => `${seconds.toFixed(1)} s (${cpuSeconds.toFixed(1)} CPU s)`;
  console.log(`Julia tiling job, ${POINTS.toLocaleString("en-US")} points, levels 0 to ${DEEPEST}, best of ${RUNS}`);
  console.log(`  redrock tiles                      ${shown(job)}`);
  console.log(`  DuckDB scan and GROUP BY, level ${DEEPEST}  ${shown(bare)}`);
  console.log(
    `  ratio ${(job.seconds / bare.seconds).toFixed(2)} (aim: 3), peak memory ${(peak / 1e9).toFixed(2)} GB (aim: 2)`,
  );
}
