// The tests of frames that must pass on every engine. Each part takes a function that gives the session.
import { describe } from "vitest";
import { actionTests } from "./actions.js";
import { columnTests } from "./columns.js";
import { groupingTests } from "./grouping.js";
import { joinTests } from "./joins.js";
import { transformationTests } from "./transformations.js";
import { valueTests } from "./values.js";

export function frameSuite(sedona) {
  describe("actions", () => actionTests(sedona));
  describe("values", () => valueTests(sedona));
  describe("columns", () => columnTests(sedona));
  describe("transformations", () => transformationTests(sedona));
  describe("joins", () => joinTests(sedona));
  describe("grouping", () => groupingTests(sedona));
}
