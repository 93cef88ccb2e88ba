import { describe, expect, it } from "vitest";
import { spatialTopics } from "#core/functions/spatial/index";
import { valueOf as evaluate } from "../support/sedona.js";
import * as inspecting from "./cases/inspecting.js";
import * as readingAndWriting from "./cases/reading-and-writing.js";
import * as shaping from "./cases/shaping.js";
import { expandWkt, plain } from "./support.js";

const groups = Object.entries({ ...readingAndWriting, ...inspecting, ...shaping });

describe.each(groups)("%s", (_, cases) => {
  it.each(cases)("%s", async (expression, expected) => {
    const value = evaluate(expandWkt(expression));
    if (expected instanceof RegExp) await expect(value).rejects.toThrow(expected);
    else expect(plain(await value)).toEqual(expected);
  });
});

it("has a case for every spatial function and alias", () => {
  const tested = groups.flatMap(([, cases]) => cases.map(([expression]) => expression)).join(" ");
  const names = Object.values(spatialTopics)
    .flat()
    .flatMap((entry) => [entry.name, ...(entry.aliases ?? [])]);
  expect(names.filter((name) => !new RegExp(`\\b${name}\\(`).test(tested))).toEqual([]);
});
