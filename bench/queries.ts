// Queries beside SedonaDB and plain DuckDB. Each engine runs each query in a process of its own.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { findExtension } from "../core/engines/duckdb/extensions.js";
import { peerPython } from "./peer-python.js";
import { benchTables, type Tables } from "./queries/data.js";
import { type Peer, QUERIES, type Timing } from "./queries/suite.js";

const RUNS = "3";
const PEERS: readonly Peer[] = ["sedonadb", "duckdb"];

const python = (): string =>
  peerPython("query-peers", [
    "spatialbench-cli==0.2.0",
    "sedonadb==0.5.0",
    "duckdb==1.5.5",
    "pyarrow",
    "geoarrow-pyarrow",
    "pyproj",
  ]);
const script = (name: string): string => fileURLToPath(new URL(`queries/${name}`, import.meta.url));
const run = (command: string, ...args: string[]): Timing =>
  JSON.parse(execFileSync(command, args, { encoding: "utf8" }));
const rounded = (value: number): number => Number(value.toPrecision(3));
const megabytes = (timing: Timing | undefined): number | string =>
  timing?.peakBytes ? Math.round(timing.peakBytes / 1e6) : "";

function runOurs(tables: Tables, sql: string): Timing {
  return run(process.execPath, "--import", "tsx", script("ours.ts"), JSON.stringify(tables), sql, RUNS);
}

function requireAgreement(name: string, ours: Timing, theirs: Timing): void {
  const agrees =
    theirs.answer?.every((value, i) => Math.abs(value - ours.answer![i]!) <= 1e-7 * Math.abs(value)) ?? true;
  if (!agrees) throw new Error(`${name}: our answer is ${ours.answer}, but the other is ${theirs.answer}.`);
}

export async function benchQueries(only: readonly string[]): Promise<void> {
  const tables = await benchTables(python(), 1);
  const rows: Record<string, Record<string, number | string>> = {};
  const ratios: number[] = [];
  for (const [name, { sql, dialects = {} }] of Object.entries(QUERIES)) {
    if (only.length > 0 && !only.includes(name)) continue;
    const ours = runOurs(tables, sql);
    const [sedonadb, duckdb] = PEERS.map((peer) => {
      if (dialects[peer] === null) return undefined;
      const timing = run(
        python(),
        script("peer.py"),
        peer,
        JSON.stringify(tables),
        dialects[peer] ?? sql,
        RUNS,
        findExtension("spatial") ?? "spatial",
      );
      requireAgreement(`${name} on ${peer}`, ours, timing);
      return timing;
    });
    const best = duckdb && duckdb.seconds < sedonadb!.seconds ? duckdb : sedonadb!;
    const shown = (timing: Timing | undefined): number | string =>
      timing?.answer ? rounded(timing.seconds) : timing ? `> ${timing.seconds}` : "";
    ratios.push(ours.seconds / best.seconds);
    rows[name] = {
      "Redrock s": shown(ours),
      "SedonaDB s": shown(sedonadb),
      "DuckDB s": shown(duckdb),
      ratio: rounded(ours.seconds / best.seconds),
      "CPU ratio": rounded(ours.cpuSeconds / best.cpuSeconds),
      "planning ms": rounded(ours.planningMs!),
      "Redrock MB": megabytes(ours),
      "SedonaDB MB": megabytes(sedonadb),
      "DuckDB MB": megabytes(duckdb),
    };
  }
  console.log("Queries on 6,000,000 trips. The ratio is to the faster peer.");
  console.table(rows);
  console.log(
    `Geometric mean of the ratios: ${rounded(ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length))}`,
  );
}

export async function benchScaling(): Promise<void> {
  const [small, large] = [await benchTables(python(), 0.1), await benchTables(python(), 1)];
  const rows = Object.entries(QUERIES).map(([name, { sql }]) => {
    // The KNN query caps its trips, so the cap shrinks with the data.
    const [before, after] = [runOurs(small, sql.replace("1000000", "100000")), runOurs(large, sql)];
    return [
      name,
      {
        "600,000 trips s": rounded(before.seconds),
        "6,000,000 trips s": rounded(after.seconds),
        growth: rounded(after.seconds / before.seconds),
      },
    ];
  });
  console.table(Object.fromEntries(rows));
}
