// Each limit in docs/limits.md refuses input that is far past it, in a process with little memory and time.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { tokensOf } from "../project/manual.js";
import { REFUSALS } from "./limits/refusals.mjs";
import { STATEMENTS } from "./limits/statements.js";

const CHILD = fileURLToPath(new URL("limits/child.mjs", import.meta.url));
const HEAP_MB = 256;
const RESIDENT_MB = 600;
const KILL_AFTER_MS = 100_000;

const namesIn = (sections) =>
  Object.entries(sections).flatMap(([section, rows]) =>
    (Array.isArray(rows) ? rows : Object.keys(rows)).map((row) => `${section}: ${row}`),
  );

test("every row of the page has a refusal here, or is listed as a statement", () => {
  let section = "";
  const rows = tokensOf(readFileSync("docs/limits.md", "utf8"), "heading", "table").flatMap((token) => {
    if (token.type === "heading") section = token.text;
    return token.rows?.map(([first]) => `${section}: ${first.text}`) ?? [];
  });
  // A name here is the start of a row's first cell.
  const names = [...namesIn(REFUSALS), ...namesIn(STATEMENTS)];
  expect(rows.filter((row) => !names.some((name) => row.startsWith(name)))).toEqual([]);
  expect(names.filter((name) => rows.filter((row) => row.startsWith(name)).length !== 1)).toEqual([]);
});

for (const [section, rows] of Object.entries(REFUSALS)) {
  for (const [row, attempts] of Object.entries(rows)) {
    test.concurrent(`${section}: ${row}`, async ({ expect, onTestFinished }) => {
      const cwd = mkdtempSync(join(tmpdir(), "redrock-limits-"));
      onTestFinished(() => rmSync(cwd, { recursive: true }));
      const allowance = Math.max(...attempts.map(([, , megabytes = 0]) => megabytes));
      const { stdout } = await promisify(execFile)(
        process.execPath,
        [`--max-old-space-size=${HEAP_MB + allowance}`, CHILD, section, row],
        { cwd, env: { ...process.env, TMPDIR: cwd, TEMP: cwd }, timeout: KILL_AFTER_MS, killSignal: "SIGKILL" },
      );
      const { messages, peakMb } = JSON.parse(stdout);
      expect(messages).toEqual(attempts.map(([pattern]) => expect.stringMatching(pattern)));
      // An error that repeats the input is no help.
      for (const message of messages) expect(message.length).toBeLessThan(1000);
      expect(peakMb).toBeLessThan(RESIDENT_MB + allowance);
    });
  }
}
