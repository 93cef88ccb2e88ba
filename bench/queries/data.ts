// The benchmark's Parquet files, made once and kept in the cache.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheFolder } from "../../core/cache-folder.js";
import { SedonaContext } from "../../index.js";

const COUNTRIES = fileURLToPath(new URL("../../notebooks/data/countries", import.meta.url));

/** Paths by table name. */
export type Tables = Record<"trip" | "building" | "region", string>;

async function regionFile(): Promise<string> {
  const folder = cacheFolder("bench", "data", "region");
  if (!existsSync(folder)) {
    const sedona = SedonaContext.create();
    const countries = sedona.read.format("shapefile").load(COUNTRIES);
    await countries
      .selectExpr("monotonically_increasing_id() AS id", "ST_AsBinary(geometry) AS shape")
      .write.format("parquet")
      .save(folder);
    await sedona.stop();
  }
  return join(folder, readdirSync(folder).find((name) => name.endsWith(".parquet"))!);
}

/** Scale 1 has six million trips. The buildings and regions are the same at every scale. */
export async function benchTables(python: string, scale: number): Promise<Tables> {
  const generated = (size: number): string => {
    const folder = cacheFolder("bench", "data", `spatialbench-${size}`);
    if (existsSync(folder)) return folder;
    mkdirSync(dirname(folder), { recursive: true });
    const args = [
      "-s",
      String(size),
      "-T",
      "trip,building",
      "-o",
      `${folder}.partial`,
      "--parquet-row-group-bytes",
      "33554432",
    ];
    execFileSync(join(dirname(python), "spatialbench-cli"), args, { stdio: "inherit" });
    renameSync(`${folder}.partial`, folder);
    return folder;
  };
  return {
    trip: join(generated(scale), "trip.parquet"),
    building: join(generated(1), "building.parquet"),
    region: await regionFile(),
  };
}
