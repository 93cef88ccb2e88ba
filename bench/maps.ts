// A million points against lonboard, and a hundred million against datashader. `npm run bench -- maps 3e6` is a trial.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { cacheFolder } from "../core/cache-folder.js";
import { quoteText } from "../core/engines/duckdb/quote.js";
import { peerPython } from "./peer-python.js";

type Figures = Record<string, number>;

const RUNS = "5";
const script = (name: string): string => fileURLToPath(new URL(`maps/${name}`, import.meta.url));

/** Points in 200 Gaussian clusters with a spread of 2°, in no order, with one value each. */
async function pointsFile(count: number): Promise<string> {
  mkdirSync(cacheFolder("map-bench"), { recursive: true });
  const path = join(cacheFolder("map-bench"), `clusters-${count}.parquet`);
  if (existsSync(path)) return path;
  const instance = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
  const connection = await instance.connect();
  const unit = (of: string, seed: number): string => `((hash(${of} * 8 + ${seed}) + 1e0) / 2e0 ** 64)`;
  const cluster = "(hash(range) % 200)::BIGINT";
  const [radius, angle] = [`2 * sqrt(-2 * ln(${unit("range", 1)}))`, `2 * pi() * ${unit("range", 2)}`];
  const x = `${unit(cluster, 3)} * 320 - 160 + ${radius} * cos(${angle})`;
  const y = `${unit(cluster, 4)} * 120 - 60 + ${radius} * sin(${angle})`;
  const rows = `SELECT ${x} AS x, ${y} AS y, ${unit("range", 5)} AS v FROM range(${count})`;
  await connection.run(`COPY (${rows}) TO ${quoteText(`${path}.part`)} (FORMAT parquet, COMPRESSION uncompressed)`);
  connection.closeSync();
  instance.closeSync();
  renameSync(`${path}.part`, path);
  return path;
}

/** Each side runs in a process of its own, so that its peak memory is its own. */
function figuresOf(command: string, ...args: string[]): Figures {
  const output = execFileSync(command, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  return JSON.parse(output.trim().split("\n").at(-1)!);
}

export async function benchMaps([size = "1e8"]: readonly string[] = []): Promise<void> {
  const python = peerPython("map-peers", ["lonboard", "datashader", "pyarrow", "pandas", "pillow"]);
  for (const [task, peer, count] of [
    ["send", "lonboard", 1e6],
    ["tiles", "datashader", Number(size)],
  ] as const) {
    const path = await pointsFile(count);
    const ours = figuresOf(process.execPath, "--import", "tsx", script("ours.ts"), task, path, RUNS);
    const theirs = figuresOf(python, script("peers.py"), task, path, RUNS);
    if (ours.rows !== count || theirs.rows !== count)
      throw new Error(`Of ${count} rows we drew ${ours.rows} and ${peer} ${theirs.rows}.`);
    const round = (value: number | undefined): number | undefined => value && Number(value.toPrecision(3));
    const rows = Object.entries(ours).map(([name, value]) => [
      name,
      { redrock: round(value), [peer]: round(theirs[name]), ratio: round(theirs[name] && value / theirs[name]) },
    ]);
    console.table(Object.fromEntries(rows));
  }
}
