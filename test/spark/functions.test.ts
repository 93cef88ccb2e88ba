import { beforeAll, describe, expect, it } from "vitest";
import { sparkTopics } from "#core/functions/spark/index";
import { sedona } from "../support/sedona.js";
import * as casts from "./cases/casts.js";
import * as collections from "./cases/collections.js";
import { columnNames } from "./cases/column-names.js";
import * as dates from "./cases/dates.js";
import * as maths from "./cases/maths.js";
import * as operators from "./cases/operators.js";
import * as patterns from "./cases/patterns.js";
import * as records from "./cases/records.js";
import * as rows from "./cases/rows.js";
import * as text from "./cases/text.js";
import { differences } from "./differences.js";
import { checkExpression, checkQuery, SAMPLE_VIEW } from "./support.js";

const expressions = {
  ...operators,
  ...casts,
  ...text,
  ...patterns,
  ...maths,
  ...dates,
  ...collections,
  ...records,
  differences,
};

beforeAll(() => sedona.sql(SAMPLE_VIEW).collect());

describe.each(Object.entries(expressions))("%s", (_, cases) => {
  for (const row of cases) it(row[0], () => checkExpression(...row));
});

describe.each(Object.entries(rows))("%s", (_, cases) => {
  for (const row of cases) it(row[0], () => checkQuery(...row));
});

it.each(columnNames)("names the column of %s", async (expression, name) => {
  expect(await sedona.sql(`SELECT ${expression}`).columns()).toEqual([name]);
});

it("has a case for every function and alias", () => {
  const tested = Object.values({ ...expressions, ...rows })
    .flatMap((cases) => cases.map(([sql]) => sql))
    .join(" ");
  const names = Object.values(sparkTopics)
    .flat()
    .filter((entry) => !entry.hidden)
    .flatMap((entry) => [entry.name, ...(entry.aliases ?? [])]);
  expect(names.filter((name) => !new RegExp(`\\b${name}\\(`).test(tested))).toEqual([]);
});
