// Runs the tutorials. The first is also run in JupyterLab, and the last on Spark, by the browser and service tests.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { runNotebook } from "../support/run-notebook.js";

/** How many pictures each one draws, and a result that its text relies on. */
const EXPECTED = {
  "01-first-map": { pictures: 2, says: "United States", writes: ["airports.html", "airports.png"] },
  "02-loading-and-saving": { pictures: 1, says: "007" },
  "03-spatial-sql": { pictures: 1, says: "[China, India]" },
  "04-pydeck-maps": { pictures: 5, says: "Map of 169 rows" },
  "05-kepler": { pictures: 3, says: "Saved in" },
  "06-udfs": { pictures: 2, says: "POLYGON ((5 5, 9 5, 5 9, 5 5))" },
  "07-statistics": { pictures: 2, says: "zNorm" },
  "08-rdds": { pictures: 1, says: "airports in and around the Alps" },
  "09-sedona-viz": { pictures: 2, says: "airports-1-1-1.png" },
  "10-tile-pyramids": { pictures: 2, says: "Daocheng" },
  "11-large-data": { pictures: 1, says: "mode: 'tiles', drawn: 3000000" },
  "12-cluster": { pictures: 1, says: "countries copied" },
};

const scratch = mkdtempSync(join(tmpdir(), "redrock-notebooks-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const names = readdirSync("notebooks").flatMap((file) => /^(\d\d-.*)\.ipynb$/.exec(file)?.[1] ?? []);
const filesIn = (folder) => readdirSync(folder, { recursive: true }).sort();

test("every tutorial is run, and is saved without outputs", () => {
  expect(names).toEqual(Object.keys(EXPECTED));
  for (const name of names) {
    const { cells } = JSON.parse(readFileSync(join("notebooks", `${name}.ipynb`), "utf8"));
    expect(
      cells.flatMap((cell) => cell.outputs ?? []),
      name,
    ).toEqual([]);
  }
});

test.each(Object.entries(EXPECTED))("%s", { timeout: 300_000 }, async (name, { pictures, says, writes = [] }) => {
  const folder = join(scratch, name);
  for (const part of ["data", `${name}.ipynb`])
    cpSync(join("notebooks", part), join(folder, part), { recursive: true });
  const before = filesIn(folder);

  const outputs = (await runNotebook(join(folder, `${name}.ipynb`), scratch)).flatMap((cell) => cell.outputs ?? []);

  expect(outputs.filter((output) => output.data?.["image/png"])).toHaveLength(pictures);
  expect(outputs.flatMap((output) => output.text ?? output.data["text/plain"]).join("")).toContain(says);
  expect(filesIn(folder)).toEqual([...before, ...writes].sort());
});
