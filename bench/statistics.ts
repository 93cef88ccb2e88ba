// DBSCAN and the local outlier factor on a million clustered points, from a Parquet file to the answer.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { statisticsPython } from "./peer-python.js";

interface Run {
  readonly answer: number;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakBytes: number | null;
}

const WORKS = { dbscan: "DBSCAN, ε 0.1, 10 points", lof: "Local outlier factor, k 20" };
const ROUNDS = 2;

const script = (name: string): string => fileURLToPath(new URL(`statistics/${name}`, import.meta.url));
const run = (command: string, ...args: string[]): Run => JSON.parse(execFileSync(command, args, { encoding: "utf8" }));
const fastest = (runs: Run[]): Run => runs.reduce((best, each) => (each.seconds < best.seconds ? each : best));
const rounded = (value: number): number => Number(value.toFixed(2));
const megabytes = ({ peakBytes }: Run): number | null => peakBytes && Math.round(peakBytes / 1e6);

export async function benchStatistics(): Promise<void> {
  const python = statisticsPython();
  const folder = mkdtempSync(join(tmpdir(), "redrock-bench-"));
  const path = join(folder, "points.parquet");
  try {
    execFileSync(python, [script("peer.py"), "data", path]);
    const rows = Object.entries(WORKS).map(([work, title]) => {
      const rounds = Array.from({ length: ROUNDS }, () => ({
        ours: run(process.execPath, "--import", "tsx", script("ours.ts"), work, path),
        theirs: run(python, script("peer.py"), work, path),
      }));
      const [ours, theirs] = [fastest(rounds.map((round) => round.ours)), fastest(rounds.map((round) => round.theirs))];
      if (!(Math.abs(ours.answer / theirs.answer - 1) < 1e-9))
        throw new Error(`${title}: our sum is ${ours.answer}, and scikit-learn's ${theirs.answer}.`);
      const figures = {
        "Redrock s": rounded(ours.seconds),
        "scikit-learn s": rounded(theirs.seconds),
        ratio: rounded(ours.seconds / theirs.seconds),
        "CPU ratio": rounded(ours.cpuSeconds / theirs.cpuSeconds),
        "Redrock MB": megabytes(ours),
        "scikit-learn MB": megabytes(theirs),
      };
      return [title, figures];
    });
    console.log("Statistics on 1,000,000 points");
    console.table(Object.fromEntries(rows));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
