// Answers recorded from Apache Sedona, where those are at hand.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";

const folder = resolve("..", "shared", "conformance");

describe.skipIf(!existsSync(folder))("Sedona's recorded answers", () => {
  test.each([
    ["sedona-functions", 0.999],
    ["spark-sql", 1],
    ["spatial-queries", 1],
    ["sources", 1],
    ["viz", 1],
  ])("%s", { timeout: 600_000 }, async (suite, least) => {
    const args = [resolve(folder, "run.mjs"), "--least", String(least), resolve(folder, `${suite}.jsonl`)];
    const { stdout, code = 0 } = await promisify(execFile)(process.execPath, args).catch((failure) => failure);
    expect(code, stdout).toBe(0);
    expect(stdout).toMatch(new RegExp(`${suite}: [1-9]\\d*/\\d+ answers`));
  });
});
