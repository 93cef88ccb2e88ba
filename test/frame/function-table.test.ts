import { readFileSync } from "node:fs";
import { functions } from "redrock";
import { expect, test } from "vitest";
import { builtinFunctions, topics } from "#core/functions/table";
import { exampleQuery, functionReference } from "../../scripts/build/function-reference.js";
import { sedona } from "../support/sedona.js";

test("docs/functions.md is current (npm run build -- reference)", () => {
  expect(readFileSync("docs/functions.md", "utf8").replaceAll("\r\n", "\n")).toBe(functionReference());
});

test("every function has a Column form", () => {
  expect([...builtinFunctions.names()].filter((name) => typeof functions[name] !== "function")).toEqual([]);
});

test.each(Object.entries(topics))("every example runs and gives rows: %s", async (_, entries) => {
  const failures = [];
  for (const entry of entries) {
    const outcome = await sedona
      .sql(exampleQuery(entry))
      .collect()
      .then(
        (rows) => rows.length === 0 && "no rows",
        (error) => error.message,
      );
    if (outcome) failures.push(`${entry.name}: ${outcome}`);
  }
  expect(failures).toEqual([]);
});
